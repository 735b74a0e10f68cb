#pragma once

#include <cstdint>
#include <map>
#include <pugixml.hpp>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "corpus/bytes/archive.hpp"

/// The zip files of XML parts that Microsoft Office and OpenDocument use.
namespace ldatrain::corpus {

/// Whether a zip file with these entries is one document, rather than an archive of files.
bool is_package(std::span<const std::string> entries);

/// Whether an entry can hold text or structure, unlike a picture.
bool is_xml_part(std::string_view entry);

/// One part's reference to another.
struct Relation {
  std::string id;
  std::string type;  ///< The last word of the type's URI, such as "worksheet".
  std::string part;
};

class Package {
 public:
  /// Messages call the file `name`.
  Package(std::vector<Member> parts, std::string name);

  const std::string& name() const { return name_; }
  bool has(std::string_view part) const;
  /// Throws NotText if there is no such part.
  const Extent& part(std::string_view part) const;
  /// How messages name a part.
  std::string name_of(std::string_view part) const;

  /// Parses a whole part. Throws NotText if it is absent or malformed.
  pugi::xml_document parse(std::string_view part) const;
  /// What `part` refers to; with "", what the package does.
  std::vector<Relation> relations(std::string_view part) const;

 private:
  std::map<std::string, Extent> parts_;  ///< By name in lower case: Office ignores case.
  std::string name_;
};

}  // namespace ldatrain::corpus
