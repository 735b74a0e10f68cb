#include "corpus/formats/tagged_readers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <deque>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/formats/tagged/bibtex.hpp"
#include "corpus/formats/tagged/tagged_fields.hpp"
#include "corpus/formats/tagged/tagged_lines.hpp"

namespace ldatrain::corpus {
namespace {

struct TaggedFormat {
  TagSet tags;
  std::string_view description;
  bool (*starts)(std::string_view sample);
  std::unique_ptr<TaggedParser> (*parse)(LineReader& lines);

  /// The parsers take no-break spaces for spaces, so detection does too.
  bool matches(std::string_view sample) const {
    std::string plain;
    return starts(with_plain_spaces(sample, plain));
  }
};

/// By TagSet.
constexpr auto kTaggedFormats = std::to_array<TaggedFormat>({
    {TagSet::kRis, "RIS", starts_as_ris, parse_ris},
    {TagSet::kWos, "Web of Science", starts_as_wos, parse_wos},
    {TagSet::kMedline, "MEDLINE", starts_as_medline, parse_medline},
    {TagSet::kBibtex, "BibTeX", starts_as_bibtex, parse_bibtex},
});

const TaggedFormat& tagged_format(TagSet tags) {
  return kTaggedFormats.at(static_cast<std::size_t>(tags));
}

/// People save all of these formats as ".ris" for their reference manager, so the content decides.
const TaggedFormat& tagged_format_of(std::string_view sample, TagSet named) {
  const TaggedFormat& expected = tagged_format(named);
  if (expected.matches(sample)) return expected;
  for (const TaggedFormat& format : kTaggedFormats) {
    if (format.matches(sample)) return format;
  }
  return expected;
}

class TaggedReader final : public RecordReader {
 public:
  TaggedReader(LineReader lines, TagSet named, const Source& source)
      : lines_(std::move(lines)),
        format_(tagged_format_of(lines_.sample(), named)),
        parser_(format_.parse(lines_)) {
    read_sample();
    choose_text(source);
    choose_id(source);
    if (source.keep_notes) choose_columns();
  }

  bool next(Record& record) override {
    TaggedRecord tagged;
    if (!sample_.empty()) {
      tagged = std::move(sample_.front());
      sample_.pop_front();
    } else if (!parser_->next(tagged)) {
      for (const Used& text : text_) require(text, "corpus.text_field");
      if (id_) require(*id_, "corpus.id_field");
      return false;
    }
    ++records_;
    record.text.clear();
    for (Used& text : text_) {
      const std::string value = text.take(tagged, "\n");
      if (!value.empty()) (record.text += value) += '\n';
    }
    if (std::string id = id_ ? id_->take(tagged, "; ") : ""; !id.empty())
      record.id = distinct(std::move(id));
    for (const NamedField& column : columns_)
      record.fields.emplace_back(column.name(), column.of(tagged));
    return true;
  }

  std::string describe() const override {
    std::string names;
    for (const Used& text : text_) {
      names += (names.empty() ? "" : " and ") + in_quotes(text.field.name());
      if (text.filled < records_) names += fmt::format(" (missing in {})", records_ - text.filled);
    }
    return fmt::format("{} {} records, {}, text from {}{}", records_, format_.description,
                       lines_.encoding(), names,
                       id_ ? ", ids from " + in_quotes(id_->field.name()) : "");
  }

  std::vector<std::string> warnings() const override {
    std::vector<std::string> all;
    if (std::string warning = parser_->warning(); !warning.empty())
      all.push_back(std::move(warning));
    if (records_ == 0) {
      all.push_back(
          fmt::format("{}: it has no {} record; if it has another format, set corpus.format",
                      lines_.name(), format_.description));
    }
    for (const Used& text : text_) {
      if (text.filled * 2 >= records_) continue;
      all.push_back(fmt::format(
          "{}: {} of {} records have no {}; export them with that field, or set corpus.text_field",
          lines_.name(), records_ - text.filled, records_, in_quotes(text.field.name())));
    }
    return all;
  }

  Fields fields() const override {
    Fields fields;
    for (const Used& text : text_) fields.text.push_back(text.field.name());
    if (id_) fields.id = id_->field.name();
    return fields;
  }

 private:
  struct Used {
    NamedField field;
    std::uint64_t filled = 0;  ///< In how many records.

    std::string take(const TaggedRecord& record, std::string_view separator) {
      std::string value = field.of(record, separator);
      filled += value.empty() ? 0 : 1;
      return value;
    }
  };

  void read_sample() {
    constexpr std::size_t kSampleRecords = 200;
    for (TaggedRecord record; sample_.size() < kSampleRecords && parser_->next(record);) {
      for (const TaggedField& field : record) sampled_tags_.insert(field.tag);
      sample_.push_back(std::exchange(record, {}));
    }
  }

  /// The values that the sample has for a field.
  std::vector<std::string> sampled(std::string_view name) const {
    const NamedField field(name, format_.tags);
    std::vector<std::string> values;
    for (const TaggedRecord& record : sample_) {
      if (std::string value = field.of(record); !value.empty()) values.push_back(std::move(value));
    }
    return values;
  }

  void choose_text(const Source& source) {
    std::vector<std::string> names = source.text_fields;
    const auto is_there = [&](const std::string& name) { return !sampled(name).empty(); };
    if (names.empty() && std::ranges::all_of(source.trained_on.text, is_there))
      names = source.trained_on.text;
    if (names.empty()) names = {"title", "abstract"};
    for (const std::string& name : names) text_.push_back({NamedField(name, format_.tags)});
  }

  /// Nearly every record must have the id. Some may repeat, since searches overlap.
  void choose_id(const Source& source) {
    id_is_named_ = !source.id_field.empty();
    if (id_is_named_) {
      id_ = Used{NamedField(source.id_field, format_.tags)};
      return;
    }
    for (const std::string& name :
         std::array<std::string, 3>{ascii_lower(source.trained_on.id), "id", "doi"}) {
      const std::vector<std::string> values = sampled(name);
      const std::size_t different = std::set(values.begin(), values.end()).size();
      if (values.empty() || values.size() * 10 < sample_.size() * 9) continue;
      if (different * 2 < values.size()) continue;
      id_ = Used{NamedField(name, format_.tags)};
      return;
    }
  }

  void choose_columns() {
    const Fields used = fields();
    for (const std::string& name : plain_field_names()) {
      if (name != "id" && name != "abstract" && name != used.id &&
          std::ranges::count(used.text, name) == 0)
        columns_.emplace_back(name, format_.tags);
    }
  }

  /// Scopus gives the key "Li2020" to every such paper.
  std::string distinct(std::string id) {
    const std::uint64_t times = id_is_named_ ? 1 : ++times_seen_[id];
    return times == 1 ? std::move(id) : fmt::format("{}~{}", id, times);
  }

  void require(const Used& used, std::string_view key) const {
    if (records_ == 0 || used.filled > 0 || used.field.has_plain_name()) return;
    throw InputError(fmt::format(
        "{}: no record has the field {}; set {} to one of {}, or to a tag such as {}",
        lines_.name(), in_quotes(used.field.name()), key, quoted_list(plain_field_names()),
        quoted_list(std::vector<std::string>(sampled_tags_.begin(), sampled_tags_.end()))));
  }

  LineReader lines_;
  const TaggedFormat& format_;
  std::unique_ptr<TaggedParser> parser_;
  std::deque<TaggedRecord> sample_;  ///< The first records, until next() hands them out.
  std::set<std::string> sampled_tags_;
  std::vector<Used> text_;
  std::optional<Used> id_;
  bool id_is_named_ = false;
  std::unordered_map<std::string, std::uint64_t> times_seen_;
  std::vector<NamedField> columns_;
  std::uint64_t records_ = 0;
};

}  // namespace

bool matches_ris(Sample sample) { return tagged_format(TagSet::kRis).matches(sample.text); }
std::unique_ptr<RecordReader> read_ris(OpenInput input, const Source& source) {
  return std::make_unique<TaggedReader>(std::move(input.lines), TagSet::kRis, source);
}

bool matches_bibtex(Sample sample) { return tagged_format(TagSet::kBibtex).matches(sample.text); }
std::unique_ptr<RecordReader> read_bibtex(OpenInput input, const Source& source) {
  return std::make_unique<TaggedReader>(std::move(input.lines), TagSet::kBibtex, source);
}

bool matches_medline(Sample sample) { return tagged_format(TagSet::kMedline).matches(sample.text); }
std::unique_ptr<RecordReader> read_medline(OpenInput input, const Source& source) {
  return std::make_unique<TaggedReader>(std::move(input.lines), TagSet::kMedline, source);
}

bool matches_wos(Sample sample) { return tagged_format(TagSet::kWos).matches(sample.text); }
std::unique_ptr<RecordReader> read_wos(OpenInput input, const Source& source) {
  return std::make_unique<TaggedReader>(std::move(input.lines), TagSet::kWos, source);
}

}  // namespace ldatrain::corpus
