#include "corpus/formats/jsonl_reader.hpp"

#include <fmt/format.h>
#include <simdjson.h>

#include <deque>
#include <utility>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/formats/fields/json_flattener.hpp"
#include "corpus/formats/fields/json_shape.hpp"
#include "corpus/formats/json_splitter.hpp"
#include "corpus/formats/table_layout.hpp"
#include "corpus/formats/table_records.hpp"

namespace ldatrain::corpus {
namespace {

/// Whether the first line is one whole value, and no mere array of all the records.
bool has_value_on_each_line(std::string_view sample) {
  sample = trim(sample);
  const std::string_view first = trim(take_until(sample, '\n'));
  if (!first.starts_with('{') && (!first.starts_with('[') || sample.empty())) return false;
  return JsonSplitter::value_size(first) == first.size();
}

/// The paths that a reader is asked for.
std::vector<std::string> wanted_paths(const Source& source) {
  std::vector<std::string> paths = source.text_fields;
  paths.insert(paths.end(), source.trained_on.text.begin(), source.trained_on.text.end());
  paths.push_back(source.id_field);
  return paths;
}

/// The records of a JSON file as rows. Only one top-level value is held at a time, after the first
/// few, which show the shape.
class JsonRows final : public RowSource {
 public:
  JsonRows(LineReader lines, const Source& source, bool by_line)
      : lines_(std::move(lines)),
        by_line_(by_line),
        is_top_named_(source.records == "."),
        flattener_(wanted_paths(source)) {
    constexpr std::size_t kMostValues = 50;
    constexpr std::size_t kMostBytes = std::size_t{1} << 20;
    std::vector<JsonValue> values;
    bool is_waiting = false;
    while ((values.size() < 2 || (values.size() < kMostValues && bytes_ < kMostBytes)) &&
           !is_waiting && read()) {
      values.push_back(parsed_.back()->document.root());
      is_waiting = by_line && lines_.would_wait();
    }
    const bool is_sole = values.size() == 1 && !splitter_.had_array() && !is_waiting;
    shape_ = find_shape(values, is_sole, field_request(source));
    if (!shape_.error.empty()) throw InputError(lines_.name(), 1, shape_.error);
  }

  bool next(Row& row) override {
    while (taken_ == records_.size()) {
      if (parsed_.empty() && !read()) return false;
      spare_ = std::exchange(current_, std::move(parsed_.front()));
      parsed_.pop_front();
      records_ = records_in(current_->document.root(), shape_);
      taken_ = 0;
      if (records_.empty() && barren_++ == 0) first_barren_ = current_->line;
    }
    flattener_.flatten(records_[taken_++], row);
    return true;
  }

  bool would_wait() const override {
    return taken_ == records_.size() && parsed_.empty() && lines_.would_wait();
  }
  std::string name() const override { return lines_.name(); }
  std::uint64_t line() const override { return current_->line; }

  std::string describe() const override {
    std::string text = fmt::format("{}, {}", by_line_ ? "JSON Lines" : "JSON", lines_.encoding());
    if (shape_.frame != JsonFrame::kNone) text += ", a table in one object";
    return shape_.path.empty() ? text : text + ", records from " + in_quotes(shape_.path);
  }

  Fields place() const override { return {.records = is_top_named_ ? "." : shape_.path}; }

  std::vector<std::string> warnings() const override {
    std::vector<std::string> all;
    if (!shape_.doubt.empty()) all.push_back(shape_.doubt);
    if (barren_ > 0 && !shape_.path.empty()) {
      all.push_back(fmt::format("{} pages have no records at {}; the first is at line {}", barren_,
                                in_quotes(shape_.path), first_barren_));
    }
    return all;
  }

  const Row* column_names() const override { return &flattener_.names(); }
  bool is_metadata(std::size_t column) const override { return flattener_.is_plain(column); }
  bool has_records() const override { return true; }

 private:
  struct Parsed {
    simdjson::dom::document document;
    std::uint64_t line = 0;
  };

  /// Adds the next value to parsed_.
  bool read() {
    std::string_view json;
    if (!(by_line_ ? next_filled(lines_, json) : splitter_.next(lines_, json))) return false;
    if (bytes_ == 0) takes_arrays_ = json.starts_with('[');
    bytes_ += json.size();
    parsed_.push_back(spare_ ? std::move(spare_) : std::make_unique<Parsed>());
    parsed_.back()->line = by_line_ ? lines_.line_number() : splitter_.line_number();
    parse(json, *parsed_.back());
    return true;
  }

  void parse(std::string_view json, Parsed& parsed) {
    const auto attempt = [&](std::string_view text) {
      return parser_.parse_into_document(parsed.document, text.data(), text.size()).error();
    };
    simdjson::error_code error = attempt(json);
    if (error != simdjson::SUCCESS && error != simdjson::MEMALLOC) error = attempt(mend_json(json));
    if (error == simdjson::MEMALLOC) throw std::bad_alloc();
    if (error == simdjson::DEPTH_ERROR) {
      throw InputError(lines_.name(), parsed.line,
                       fmt::format("the JSON is nested deeper than the limit of {}; flatten it",
                                   parser_.max_depth()));
    }
    const bool fits_line = json.starts_with('{') || (takes_arrays_ && json.starts_with('['));
    if (error == simdjson::SUCCESS && (!by_line_ || fits_line)) return;
    throw InputError(lines_.name(), parsed.line,
                     fmt::format("{} is not a valid JSON object; {}", in_quotes(json),
                                 by_line_ ? "JSON Lines has one whole {...} on each line"
                                          : "check its commas and quotes"));
  }

  LineReader lines_;
  bool by_line_;
  bool is_top_named_;
  bool takes_arrays_ = false;
  JsonSplitter splitter_;
  simdjson::dom::parser parser_;
  std::deque<std::unique_ptr<Parsed>> parsed_;
  std::unique_ptr<Parsed> current_;  ///< records_ point into it.
  std::unique_ptr<Parsed> spare_;    ///< Its memory serves the next value.
  std::uint64_t bytes_ = 0;
  JsonShape shape_;
  std::vector<JsonRecord> records_;
  std::size_t taken_ = 0;
  JsonFlattener flattener_;
  std::uint64_t barren_ = 0;  ///< Values with no records.
  std::uint64_t first_barren_ = 0;
};

std::unique_ptr<RecordReader> read_json_rows(LineReader lines, Source source, bool by_line) {
  auto rows = std::make_unique<JsonRows>(std::move(lines), source, by_line);
  // A field may be named by its whole path, from the top of the file.
  const std::string prefix = rows->place().records + '.';
  const auto shorten = [&](std::string& path) {
    if (path.starts_with(prefix)) path.erase(0, prefix.size());
  };
  std::ranges::for_each(source.text_fields, shorten);
  shorten(source.id_field);
  return read_rows(std::move(rows), source);
}

std::optional<Format> json_format(std::string_view sample) {
  const std::string_view first_line = trim(sample.substr(0, sample.find('\n')));
  sample = trim(JsonSplitter::without_assignment(sample));
  const bool is_array = sample.starts_with('[');
  while (sample.starts_with('[')) sample = trim(sample.substr(1));
  if (!sample.starts_with('{')) return std::nullopt;
  sample = trim(sample.substr(1));
  if (!sample.starts_with('"')) return std::nullopt;
  sample.remove_prefix(1);
  take_until(sample, '"');
  if (!trim(sample).starts_with(':')) return std::nullopt;
  return !is_array && first_line.ends_with('}') ? Format::kJsonl : Format::kJson;
}

}  // namespace

bool matches_jsonl(Sample sample) { return json_format(trim(sample.text)) == Format::kJsonl; }

bool matches_json(Sample sample) { return json_format(trim(sample.text)) == Format::kJson; }

std::unique_ptr<RecordReader> read_jsonl(OpenInput input, const Source& source) {
  const bool by_line = has_value_on_each_line(input.lines.sample());
  return read_json_rows(std::move(input.lines), source, by_line);
}

std::unique_ptr<RecordReader> read_json(OpenInput input, const Source& source) {
  return read_json_rows(std::move(input.lines), source, /*by_line=*/false);
}

}  // namespace ldatrain::corpus
