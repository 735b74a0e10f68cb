#pragma once

#include <cstdint>
#include <memory>
#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "corpus/bytes/byte_stream.hpp"

/// XML through pugixml. Names are compared without their prefixes, which writers choose freely.
namespace ldatrain::corpus {

inline constexpr int kMaxXmlDepth = 256;

/// Throws NotText for the file or part that messages call `name`.
[[noreturn]] void refuse_damaged(const std::string& name, std::string_view problem);

/// Refuses XML that is too large to be parsed at once.
void require_xml_size(std::uint64_t bytes, const std::string& name);

void parse_xml(std::string_view xml, const std::string& name, pugi::xml_document& document);

std::string_view local_name(pugi::xml_node node);
/// Empty if there is none.
std::string_view attribute(pugi::xml_node node, std::string_view name);
pugi::xml_node child(pugi::xml_node node, std::string_view name);

/// Picks elements out of XML that is too large to hold as a tree, such as the rows of a sheet.
class XmlElements {
 public:
  /// Elements named in `whole` come with their content. Those in `bare` come with their attributes
  /// only, and the search goes on inside them.
  XmlElements(std::unique_ptr<ByteStream> xml, std::string name,
              std::vector<std::string_view> whole, std::vector<std::string_view> bare = {});

  /// Null at the end. Valid until the next call.
  pugi::xml_node next();

 private:
  enum class TagKind : std::uint8_t { kStart, kEnd, kEmpty, kOther };
  struct Tag {
    TagKind kind;
    std::string_view name;
    std::size_t begin;  ///< In buffer_.
  };

  bool next_tag(Tag& tag);
  std::size_t find(std::string_view text, std::size_t from);
  std::size_t find_tag_end(std::size_t from);
  bool fill();

  std::unique_ptr<ByteStream> xml_;
  std::string name_;
  std::vector<std::string_view> whole_;
  std::vector<std::string_view> bare_;
  std::string buffer_;
  std::size_t at_ = 0;
  std::int64_t depth_ = 0;
  pugi::xml_document element_;
};

}  // namespace ldatrain::corpus
