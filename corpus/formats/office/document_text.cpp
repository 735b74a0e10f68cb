#include "corpus/formats/office/document_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdint>

#include "corpus/bytes/line_reader.hpp"
#include "corpus/formats/office/xml.hpp"

namespace ldatrain::corpus {
namespace {

/// What a node adds to the text.
struct Role {
  std::string_view text = {};
  bool is_entered = false;
  bool is_paragraph = false;
};
constexpr Role kEntered = {.is_entered = true};
constexpr Role kParagraph = {.is_entered = true, .is_paragraph = true};

bool is_characters(pugi::xml_node node) {
  return node.type() == pugi::node_pcdata || node.type() == pugi::node_cdata;
}

Role docx_role(pugi::xml_node node) {
  // Field codes and deleted text have elements other than <t>.
  if (is_characters(node)) return {local_name(node.parent()) == "t" ? node.value() : ""};
  const std::string_view name = local_name(node);
  if (name == "p") return kParagraph;
  if (name == "tab" || name == "ptab" || name == "sym") return {" "};
  if (name == "br" || name == "cr") return {"\n"};
  if (name == "noBreakHyphen") return {"-"};
  if (name == "r") {
    const pugi::xml_node hidden = child(child(node, "rPr"), "vanish");
    const std::string_view value = attribute(hidden, "val");
    if (!hidden.empty() && value != "0" && value != "false" && value != "off") return {};
  }
  // A Fallback repeats the text box before it for older programs, and <rt> is a phonetic guide.
  constexpr std::array<std::string_view, 5> kUnseen = {"del", "moveFrom", "Fallback", "rt", "pPr"};
  return std::ranges::count(kUnseen, name) > 0 ? Role() : kEntered;
}

Role odf_role(pugi::xml_node node) {
  if (is_characters(node)) return {node.value()};
  const std::string_view name = local_name(node);
  if (name == "p" || name == "h") return kParagraph;
  if (name == "s" || name == "tab") return {" "};
  if (name == "line-break") return {"\n"};
  constexpr auto kUnseen = std::to_array<std::string_view>(
      {"tracked-changes", "annotation", "note-citation", "ruby-text", "title", "desc",
       "binary-data", "script", "forms", "number", "hidden-text", "index-title-template"});
  return std::ranges::count(kUnseen, name) > 0 ? Role() : kEntered;
}

struct TextWalk {
  Role (*role_of)(pugi::xml_node);
  const std::string& name;
  std::string& text;

  void end_line() const {
    if (!text.empty() && !text.ends_with('\n')) text += '\n';
  }

  void enter(pugi::xml_node parent, int depth = 0) const {
    if (depth > kMaxXmlDepth) {
      throw NotText(fmt::format("{}: nested deeper than the limit of {}; save it as plain text",
                                name, kMaxXmlDepth));
    }
    for (const pugi::xml_node node : parent) {
      const Role role = role_of(node);
      text += role.text;
      if (role.is_paragraph) end_line();
      if (role.is_entered) enter(node, depth + 1);
      if (role.is_paragraph) end_line();
    }
  }
};

}  // namespace

std::string docx_text(const Package& package, std::string_view main) {
  std::string text;
  const TextWalk walk{docx_role, package.name(), text};
  walk.enter(package.parse(main));
  const std::vector<Relation> relations = package.relations(main);
  for (const char* type : {"footnotes", "endnotes"}) {
    const auto notes = std::ranges::find(relations, type, &Relation::type);
    if (notes != relations.end() && package.has(notes->part))
      walk.enter(package.parse(notes->part));
  }
  return text;
}

std::string odt_text(const Package& package) {
  std::string text;
  const pugi::xml_document content = package.parse("content.xml");
  append_odf_text(child(content.document_element(), "body"), package.name(), text);
  return text;
}

void append_odf_text(pugi::xml_node element, const std::string& name, std::string& text) {
  TextWalk{odf_role, name, text}.enter(element);
}

}  // namespace ldatrain::corpus
