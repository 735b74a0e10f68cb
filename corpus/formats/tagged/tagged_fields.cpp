#include "corpus/formats/tagged/tagged_fields.hpp"

#include <algorithm>
#include <array>

#include "corpus/base/missing.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/formats/tagged/latex.hpp"

namespace ldatrain::corpus {
namespace {

struct PlainField {
  std::string_view name;
  std::array<std::string_view, 4> tags;  ///< By TagSet; best first, separated by spaces.
};

constexpr auto kPlainFields = std::to_array<PlainField>({
    {"year", {"PY Y1 DA", "PY EA PD", "DP DEP", "year date"}},
    {"journal", {"JF T2 JO JA J2", "SO", "JT TA", "journal journaltitle booktitle"}},
    {"authors", {"AU A1", "AU AF", "AU FAU CN", "author"}},
    {"type", {"TY", "DT PT", "PT", "document_type type entrytype"}},
    {"language", {"LA", "LA", "LA", "language langid"}},
    {"keywords", {"KW", "DE ID", "OT MH", "author_keywords keywords keyword keywords-plus"}},
    {"categories", {"", "WC SC", "", "web-of-science-categories groups"}},
    {"citations", {"", "TC", "", "times-cited"}},
    {"publisher", {"PB", "PU", "PB", "publisher"}},
    {"database", {"DB", "", "", "source"}},
    {"doi", {"DO", "DI", "AID LID", "doi"}},
    {"title", {"TI T1 CT BT", "TI", "TI BTI TT", "title"}},
    {"abstract", {"AB N2", "AB", "AB OAB", "abstract"}},
    {"id", {"AN ID", "UT", "PMID PMC", "entrykey"}},
});

/// From dates such as "2019/05//", "MAY 2019" and "20190501".
std::string_view year_in(std::string_view date) {
  while (!date.empty()) {
    const auto digits =
        static_cast<std::size_t>(std::ranges::find_if_not(date, is_digit) - date.begin());
    if ((digits == 4 || digits == 8) && (date[0] == '1' || date[0] == '2'))
      return date.substr(0, 4);
    date.remove_prefix(std::max<std::size_t>(digits, 1));
  }
  return {};
}

/// Publishers end abstracts with a notice, whose words would make a topic of their own.
std::string_view without_copyright(std::string_view abstract) {
  constexpr std::size_t kLongestNotice = 250;
  const std::size_t from = abstract.size() - std::min(kLongestNotice, abstract.size());
  std::size_t end = abstract.size();
  for (const std::string_view start :
       {"©", "(C) 19", "(C) 20", "(c) 19", "(c) 20", "Copyright ©", "Copyright (", "Copyright 19",
        "Copyright 20", "Crown Copyright", "(PsycInfo Database", "(PsycINFO Database"}) {
    const std::size_t at = abstract.find(start, from);
    if (at > 0) end = std::min(end, at);
  }
  return trim(abstract.substr(0, end));
}

}  // namespace

std::vector<std::string> plain_field_names() {
  std::vector<std::string> names;
  names.reserve(kPlainFields.size());
  for (const PlainField& field : kPlainFields) names.emplace_back(field.name);
  return names;
}

NamedField::NamedField(std::string_view name, TagSet set) : name_(trim(name)), set_(set) {
  std::string lower = ascii_lower(name_);
  const auto* const plain = std::ranges::find(kPlainFields, lower, &PlainField::name);
  // ID is also a tag, which has the keywords in Web of Science.
  has_plain_name_ = plain != kPlainFields.end() && (name_ != "ID" || set == TagSet::kBibtex);
  if (has_plain_name_) {
    name_ = lower;
    for (std::string_view tags = plain->tags.at(static_cast<std::size_t>(set)); !tags.empty();)
      tags_.emplace_back(take_field(tags));
    return;
  }
  if (set != TagSet::kBibtex) {
    for (char& c : lower) c = is_letter(c) ? static_cast<char>(c - 'a' + 'A') : c;
  }
  tags_ = {lower};
}

std::string NamedField::tidy(const TaggedField& field) const {
  const bool is_latex = set_ == TagSet::kBibtex && field.tag != "entrykey";
  std::string value = is_latex ? latex_to_text(field.value) : field.value;
  if (is_missing(value, CellKind::kText)) return {};
  if (name_ == "year") return std::string(year_in(value));
  if (name_ == "abstract") return std::string(without_copyright(value));
  if (name_ == "doi" && set_ == TagSet::kMedline) {
    constexpr std::string_view kMark = " [doi]";
    value.resize(value.ends_with(kMark) ? value.size() - kMark.size() : 0);
  }
  return value;
}

std::string NamedField::of(const TaggedRecord& record, std::string_view separator) const {
  const bool has_one_value =
      name_ == "year" || name_ == "id" || name_ == "doi" || name_ == "journal" || name_ == "type";
  std::string values;
  for (const std::string& tag : tags_) {
    for (const TaggedField& field : record) {
      if (field.tag != tag) continue;
      const std::string value = tidy(field);
      if (value.empty()) continue;
      if (!values.empty()) values += separator;
      values += value;
      if (has_one_value) break;
    }
    if (!values.empty()) break;
  }
  return values;
}

}  // namespace ldatrain::corpus
