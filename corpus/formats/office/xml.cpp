#include "corpus/formats/office/xml.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <new>
#include <span>
#include <utility>

#include "corpus/base/memory.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/bytes/line_reader.hpp"
#include "corpus/bytes/transcode.hpp"

namespace ldatrain::corpus {
namespace {

constexpr std::size_t kXmlBlockBytes = std::size_t{1} << 16;

std::string_view without_prefix(std::string_view name) { return name.substr(name.find(':') + 1); }

}  // namespace

void refuse_damaged(const std::string& name, std::string_view problem) {
  throw NotText(
      fmt::format("{}: {}, so the file is damaged; open it and save it again", name, problem));
}

void require_xml_size(std::uint64_t bytes, const std::string& name) {
  if (bytes > LineReader::kMaxLineBytes) {
    throw InputError(name + ": the markup is longer than the limit of 1 GiB; split the file");
  }
  // The text, the parser's copy, and a tree that is commonly three times as large.
  if (bytes > 16 * kXmlBlockBytes) require_memory(5 * bytes, name, "split the file");
}

void parse_xml(std::string_view xml, const std::string& name, pugi::xml_document& document) {
  // A space between two elements may be all that separates two words.
  const pugi::xml_parse_result result =
      document.load_buffer(xml.data(), xml.size(), pugi::parse_default | pugi::parse_ws_pcdata);
  if (result.status == pugi::status_out_of_memory) throw std::bad_alloc();
  if (!result) refuse_damaged(name, fmt::format("the XML is malformed ({})", result.description()));
}

std::string_view local_name(pugi::xml_node node) { return without_prefix(node.name()); }

std::string_view attribute(pugi::xml_node node, std::string_view name) {
  for (pugi::xml_attribute at = node.first_attribute(); !at.empty(); at = at.next_attribute()) {
    const std::string_view full = at.name();
    if (without_prefix(full) == name && !full.starts_with("xmlns:")) return at.value();
  }
  return {};
}

pugi::xml_node child(pugi::xml_node node, std::string_view name) {
  return node.find_child([&](pugi::xml_node each) { return local_name(each) == name; });
}

XmlElements::XmlElements(std::unique_ptr<ByteStream> xml, std::string name,
                         std::vector<std::string_view> whole, std::vector<std::string_view> bare)
    : xml_(to_utf8(std::move(xml), "UTF-8").utf8),
      name_(std::move(name)),
      whole_(std::move(whole)),
      bare_(std::move(bare)) {}

bool XmlElements::fill() {
  const std::size_t held = buffer_.size();
  require_xml_size(held, name_);
  const std::size_t wanted = std::max(kXmlBlockBytes, held / 4);
  buffer_.resize(held + wanted);
  buffer_.resize(held + xml_->read(std::span(buffer_).subspan(held)));
  return buffer_.size() > held;
}

/// npos if the rest of the XML does not have `text`.
std::size_t XmlElements::find(std::string_view text, std::size_t from) {
  while (true) {
    const std::size_t found = buffer_.find(text, from);
    if (found != std::string::npos) return found;
    from = std::max(from, buffer_.size() - std::min(buffer_.size(), text.size()));
    if (!fill()) return std::string::npos;
  }
}

/// The value of an attribute may hold '>'.
std::size_t XmlElements::find_tag_end(std::size_t from) {
  char quote = '\0';
  for (std::size_t at = from; at < buffer_.size() || fill(); ++at) {
    const char c = buffer_[at];
    if (quote != '\0') {
      if (c == quote) quote = '\0';
    } else if (c == '>') {
      return at;
    } else if (c == '"' || c == '\'') {
      quote = c;
    }
  }
  return std::string::npos;
}

bool XmlElements::next_tag(Tag& tag) {
  const std::size_t begin = find("<", at_);
  if (begin == std::string::npos) return false;
  constexpr std::string_view kCdata = "<![CDATA[";
  if (buffer_.size() - begin < kCdata.size()) fill();
  const std::string_view start = std::string_view(buffer_).substr(begin);
  std::string_view closer;
  if (start.starts_with("<!--")) closer = "-->";
  if (start.starts_with(kCdata)) closer = "]]>";
  if (start.starts_with("<?")) closer = "?>";
  const std::size_t end = closer.empty() ? find_tag_end(begin) : find(closer, begin);
  if (end == std::string::npos) refuse_damaged(name_, "the XML is cut short");
  at_ = end + 1;

  const std::string_view inside = std::string_view(buffer_).substr(begin + 1, end - begin - 1);
  const auto* const name_end =
      std::ranges::find_if(inside, [](char c) { return is_space(c) || c == '/'; });
  tag = {TagKind::kOther, without_prefix({inside.begin(), name_end}), begin};
  if (!closer.empty() || inside.starts_with('!')) return true;
  tag.kind = inside.ends_with('/') ? TagKind::kEmpty : TagKind::kStart;
  if (inside.starts_with('/')) tag.kind = TagKind::kEnd;
  if (tag.kind != TagKind::kEmpty) depth_ += tag.kind == TagKind::kStart ? 1 : -1;
  return true;
}

pugi::xml_node XmlElements::next() {
  for (Tag tag{};;) {
    if (at_ > kXmlBlockBytes && at_ > buffer_.size() / 2) buffer_.erase(0, std::exchange(at_, 0));
    const std::int64_t outside = depth_;
    if (!next_tag(tag)) break;
    if (tag.kind == TagKind::kEnd || tag.kind == TagKind::kOther) continue;
    const std::size_t begin = tag.begin;
    if (std::ranges::count(whole_, tag.name) > 0) {
      while (depth_ > outside) {
        if (!next_tag(tag)) refuse_damaged(name_, "the XML is cut short");
      }
      parse_xml(std::string_view(buffer_).substr(begin, at_ - begin), name_, element_);
      return element_.document_element();
    }
    if (std::ranges::count(bare_, tag.name) > 0) {
      std::string alone = buffer_.substr(begin, at_ - begin);
      if (tag.kind == TagKind::kStart) alone.insert(alone.size() - 1, "/");
      parse_xml(alone, name_, element_);
      return element_.document_element();
    }
  }
  if (depth_ != 0 || buffer_.empty()) refuse_damaged(name_, "the XML is cut short");
  return {};
}

}  // namespace ldatrain::corpus
