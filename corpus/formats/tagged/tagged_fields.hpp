#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "corpus/formats/tagged/tagged_parser.hpp"

namespace ldatrain::corpus {

enum class TagSet : std::uint8_t { kRis, kWos, kMedline, kBibtex };

/// The names that mean the same in every format, such as "year".
std::vector<std::string> plain_field_names();

/// A field of tagged records, by its plain name or its tag.
class NamedField {
 public:
  NamedField(std::string_view name, TagSet set);

  const std::string& name() const { return name_; }
  bool has_plain_name() const { return has_plain_name_; }

  /// Its values as plain text, with `separator` between them. Empty if `record` has none.
  std::string of(const TaggedRecord& record, std::string_view separator = "; ") const;

 private:
  std::string tidy(const TaggedField& field) const;

  std::string name_;
  TagSet set_;
  bool has_plain_name_ = false;
  std::vector<std::string> tags_;  ///< The first that a record fills is taken.
};

}  // namespace ldatrain::corpus
