#include "corpus/formats/office/package.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/formats/office/xml.hpp"

namespace ldatrain::corpus {

bool is_package(std::span<const std::string> entries) {
  const auto has = [&](std::string_view name) {
    return std::ranges::any_of(entries, [&](const std::string& entry) {
      return entry.size() == name.size() && ascii_lower(entry) == name;
    });
  };
  return has("[content_types].xml") || has("xl/workbook.xml") || has("word/document.xml") ||
         (has("content.xml") && (has("mimetype") || has("meta-inf/manifest.xml"))) ||
         (has("mimetype") && has("meta-inf/container.xml"));
}

bool is_xml_part(std::string_view entry) {
  const std::string name = ascii_lower(entry);
  return name.ends_with(".xml") || name.ends_with(".rels");
}

Package::Package(std::vector<Member> parts, std::string name) : name_(std::move(name)) {
  for (Member& part : parts) parts_[ascii_lower(part.name)] = std::move(part.bytes);
}

bool Package::has(std::string_view part) const { return parts_.contains(ascii_lower(part)); }

const Extent& Package::part(std::string_view part) const {
  const auto found = parts_.find(ascii_lower(part));
  if (found == parts_.end()) refuse_damaged(name_of(part), "the part is missing");
  return found->second;
}

std::string Package::name_of(std::string_view part) const {
  return fmt::format("{}, part {}", name_, in_quotes(part));
}

pugi::xml_document Package::parse(std::string_view part) const {
  const Extent& bytes = this->part(part);
  require_xml_size(bytes.size, name_of(part));
  pugi::xml_document document;
  parse_xml(bytes.head(bytes.size), name_of(part), document);
  return document;
}

std::vector<Relation> Package::relations(std::string_view part) const {
  const std::filesystem::path folder = std::filesystem::path(part).parent_path();
  const std::string list =
      (folder / "_rels" / std::filesystem::path(part).filename()).string() + ".rels";
  if (!has(list)) return {};
  const pugi::xml_document document = parse(list);
  std::vector<Relation> relations;
  for (const pugi::xml_node node : document.document_element()) {
    const std::string_view type = attribute(node, "Type");
    if (type.empty() || attribute(node, "TargetMode") == "External") continue;
    std::string target(attribute(node, "Target"));
    std::ranges::replace(target, '\\', '/');
    relations.push_back({std::string(attribute(node, "Id")),
                         std::string(type.substr(type.rfind('/') + 1)),
                         (folder / target).lexically_normal().relative_path().string()});
  }
  return relations;
}

}  // namespace ldatrain::corpus
