#include "corpus/text/html.hpp"

#include <gumbo.h>

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "corpus/base/strings.hpp"
#include "corpus/text/entities.hpp"
#include "corpus/text/gumbo_text.hpp"
#include "corpus/text/markup.hpp"

namespace ldatrain::corpus {
namespace {

/// Elements that may be inside a word. Links and footnote marks often adjoin one instead.
constexpr std::array kInlineTags = {
    GUMBO_TAG_ABBR,   GUMBO_TAG_B,    GUMBO_TAG_BIG, GUMBO_TAG_EM,    GUMBO_TAG_FONT,
    GUMBO_TAG_I,      GUMBO_TAG_MARK, GUMBO_TAG_SUB, GUMBO_TAG_SMALL, GUMBO_TAG_SPAN,
    GUMBO_TAG_STRONG, GUMBO_TAG_U,    GUMBO_TAG_WBR};

constexpr std::array kParagraphTags = {
    GUMBO_TAG_P,  GUMBO_TAG_DIV, GUMBO_TAG_LI,  GUMBO_TAG_H1, GUMBO_TAG_H2,
    GUMBO_TAG_H3, GUMBO_TAG_H4,  GUMBO_TAG_PRE, GUMBO_TAG_TR, GUMBO_TAG_BLOCKQUOTE};

/// Elements whose content is not shown.
constexpr std::array kUnseenTags = {GUMBO_TAG_SCRIPT, GUMBO_TAG_STYLE, GUMBO_TAG_NOSCRIPT,
                                    GUMBO_TAG_TEMPLATE};

constexpr std::array kLoneTags = {GUMBO_TAG_BR, GUMBO_TAG_HR, GUMBO_TAG_P, GUMBO_TAG_LI,
                                  GUMBO_TAG_HTML};

template <std::size_t kSize>
bool is_among(GumboTag tag, const std::array<GumboTag, kSize>& tags) {
  return std::ranges::find(tags, tag) != tags.end();
}

struct HtmlTag {
  GumboTag kind;
  bool closes;
  std::string_view name;
  std::string_view rest;  ///< From the name to the first '<' or '>', which may be in a value.
  bool is_whole;          ///< Whether that is a '>'.

  bool is_bare() const { return is_whole && (trim(rest).empty() || trim(rest) == "/"); }
  std::size_t name_end() const { return (closes ? 2 : 1) + name.size(); }
  std::size_t size() const { return name_end() + rest.size() + 1; }
};

/// The tag that `text` starts with, unless its '<' seems to be a sign in prose or code.
std::optional<HtmlTag> leading_tag(std::string_view text) {
  const bool closes = text.starts_with("</");
  const std::size_t start = closes ? 2 : 1;
  if (start >= text.size() || !is_letter(text[start])) return std::nullopt;
  const auto* const name_end = std::ranges::find_if(text.substr(start), [](char c) {
    return !is_letter(c) && !is_digit(c) && c != '-' && c != ':' && c != '_';
  });
  const std::string_view name(text.begin() + start, name_end);
  const auto* const end =
      std::find_if(name_end, text.end(), [](char c) { return c == '<' || c == '>'; });
  const std::string_view rest(name_end, end);
  const bool is_whole = end != text.end() && *end == '>';
  const bool has_value =
      rest.find("=\"") != std::string_view::npos || rest.find("='") != std::string_view::npos;
  const bool name_ends = rest.empty() || trim(rest) == "/" || is_space(rest.front());
  if (!name_ends || (!is_whole && !has_value)) return std::nullopt;
  return HtmlTag{gumbo_tagn_enum(name.data(), static_cast<unsigned>(name.size())), closes, name,
                 rest, is_whole};
}

/// Whether `rest` starts as ` name=value` does.
bool starts_with_attribute(std::string_view rest) {
  const std::string_view first = take_field(rest);
  const std::size_t equals = first.find('=');
  return equals != std::string_view::npos && equals > 1 &&
         std::ranges::all_of(first.substr(0, equals),
                             [](char c) { return is_letter(c) || c == '-' || c == ':'; });
}

/// Rewrites HTML for parse_flat_html(): each tag becomes one that cannot nest. That needs no
/// parsing, since it does no harm inside a comment, a script or an attribute's value.
class Flattener {
 public:
  explicit Flattener(std::string_view html) : rest_(html), is_page_(trim(html).starts_with('<')) {
    const std::size_t closer = html.rfind("</");
    after_last_closer_ = closer == std::string_view::npos ? html.size() : html.size() - closer;
    flat_.reserve(html.size());
    for (auto at = rest_.find('<'); at != std::string_view::npos; at = rest_.find('<')) {
      flat_ += rest_.substr(0, at);
      rest_.remove_prefix(at);
      rest_.remove_prefix(rewrite_markup());
    }
    flat_ += rest_;
  }

  /// Whether more is left to parse than character references.
  bool has_markup() const { return has_markup_; }
  std::string take() && { return std::move(flat_); }

 private:
  /// Returns the number of bytes that it has dealt with.
  std::size_t rewrite_markup() {
    constexpr std::string_view kCdata = "<![CDATA[";
    if (const std::optional<HtmlTag> tag = leading_tag(rest_)) return rewrite_tag(*tag);
    if (rest_.starts_with(kCdata)) return kCdata.size();
    const bool is_declaration =
        rest_.size() > 2 && (rest_[1] == '!' || rest_[1] == '?') &&
        (is_letter(rest_[2]) || rest_.starts_with("<![") || rest_.starts_with("<!--"));
    flat_ += is_declaration ? rest_.substr(0, 2) : "&lt;";
    has_markup_ = has_markup_ || is_declaration;
    return is_declaration ? 2 : 1;
  }

  std::size_t rewrite_tag(const HtmlTag& tag) {
    const bool is_inline = is_among(tag.kind, kInlineTags);
    const bool is_paragraph = is_among(tag.kind, kParagraphTags);
    // A post may mention a <script> that it never closes.
    const bool may_hide =
        !tag.rest.ends_with('/') && (is_page_ || rest_.size() >= after_last_closer_);
    if (is_among(tag.kind, kUnseenTags) && may_hide) {
      const bool is_raw = tag.kind == GUMBO_TAG_SCRIPT || tag.kind == GUMBO_TAG_STYLE;
      (flat_ += tag.closes ? "</" : "<") += is_raw ? gumbo_normalized_tagname(tag.kind) : "noembed";
    } else if (tag.is_bare()) {
      if (!is_inline) flat_ += is_paragraph ? "\n\n" : "\n";
      return tag.size();
    } else if (is_inline) {
      flat_ += "<wbr";
    } else {
      flat_ += is_paragraph ? "<hr" : "<br";
    }
    has_markup_ = true;
    flat_ += ' ';  // Not all white space ends a name for gumbo.
    return tag.name_end();
  }

  std::string_view rest_;
  bool is_page_;
  std::size_t after_last_closer_ = 0;  ///< The size of the text from its last "</" on.
  std::string flat_;
  bool has_markup_ = false;
};

/// Makes plain text of the numeric references that are too long for parse_flat_html().
void disarm_long_numbers(std::string& html) {
  constexpr std::size_t kMostDigits = 7;
  for (auto at = html.find("&#"); at != std::string::npos; at = html.find("&#", at + 1)) {
    const std::string_view digits = std::string_view(html).substr(at + 2, kMostDigits + 1);
    if (digits.size() > kMostDigits &&
        digits.find_first_not_of("0123456789abcdefABCDEFxX") == std::string_view::npos) {
      html[at] = ' ';
    }
  }
}

}  // namespace

bool is_evidently_html(std::string_view text) {
  constexpr std::string_view kDoctype = "<!doctype html";
  std::string_view opened;
  for (auto at = text.find('<'); at != std::string_view::npos; at = text.find('<', at + 1)) {
    const std::string_view rest = text.substr(at);
    if (rest.starts_with("<!") && ascii_lower(rest.substr(0, kDoctype.size())) == kDoctype)
      return true;
    const std::optional<HtmlTag> tag = leading_tag(rest);
    if (!tag) continue;
    const bool is_known = tag->kind != GUMBO_TAG_UNKNOWN;
    if (tag->closes) {
      // Encoded data has short closing tags by chance.
      if (tag->is_bare() && ((is_known && tag->name.size() > 1) || tag->name == opened))
        return true;
    } else {
      if (tag->is_bare() ? is_among(tag->kind, kLoneTags)
                         : is_known && starts_with_attribute(tag->rest))
        return true;
      opened = tag->name;
    }
  }
  return false;
}

void html_to_text(std::string& html) {
  Flattener flattener(html);
  const bool has_markup = flattener.has_markup();
  html = std::move(flattener).take();
  if (has_markup && !is_too_much_for_gumbo(html)) {
    disarm_long_numbers(html);
    html = parse_flat_html(html);
    return;
  }
  if (has_markup) blank_tags(html);
  decode_references(html);
}

}  // namespace ldatrain::corpus
