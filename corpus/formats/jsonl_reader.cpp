#include "corpus/formats/jsonl_reader.hpp"

#include <fmt/format.h>
#include <simdjson.h>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/formats/json_splitter.hpp"

namespace ldatrain::corpus {
namespace {

namespace dom = simdjson::dom;

std::optional<dom::element> find_field(dom::object object, std::string_view name) {
  dom::element value;
  if (object.at_key(name).get(value) == simdjson::SUCCESS ||
      object.at_key_case_insensitive(name).get(value) == simdjson::SUCCESS) {
    return value;
  }
  return std::nullopt;
}

std::string as_text(dom::element value) {
  return value.is_string() ? std::string(value.get_string().value()) : simdjson::minify(value);
}

/// simdjson refuses the escape of half a surrogate pair, which text cut in the middle of an emoji
/// has. This turns each such escape into that of U+FFFD.
std::string without_lone_surrogates(std::string_view line) {
  std::string out(line);
  const auto half_at = [&](std::size_t at, std::string_view third_digits) {
    return at + 6 <= out.size() && out[at] == '\\' && out[at + 1] == 'u' &&
           to_lower(out[at + 2]) == 'd' &&
           third_digits.find(to_lower(out[at + 3])) != std::string_view::npos;
  };
  for (std::size_t at = out.find('\\'); at != std::string::npos; at = out.find('\\', at + 2)) {
    if (half_at(at, "89ab") && half_at(at + 6, "cdef")) {
      at += 6;
    } else if (half_at(at, "89abcdef")) {
      out.replace(at + 2, 4, "fffd");
    }
  }
  return out;
}

class JsonlReader final : public RecordReader {
 public:
  JsonlReader(LineReader lines, const Source& source, bool by_line)
      : lines_(std::move(lines)),
        by_line_(by_line),
        text_fields_(source.text_fields),
        id_field_(source.id_field),
        keep_notes_(source.keep_notes) {}

  bool next(Record& record) override {
    std::string_view json;
    if (!(by_line_ ? next_filled(lines_, json) : splitter_.next(lines_, json))) return false;
    const dom::element root = parse(json);
    if (root.is_string()) {
      record.text = as_text(root);
      return true;
    }
    const dom::object object = root.get_object().value();
    if (text_fields_.empty()) text_fields_ = {detect_text_field(object)};
    record.text.clear();
    for (const std::string& name : text_fields_) {
      append_text(require(object, name, "corpus.text_field"), name, record.text);
    }
    const std::optional<dom::element> id = id_field_.empty()
                                               ? find_field(object, "id")
                                               : require(object, id_field_, "corpus.id_field");
    if (id && !id->is_null()) record.id = as_text(*id);
    if (keep_notes_) note_fields(object, record);
    return true;
  }

  std::string describe() const override {
    return fmt::format("{}, {}, text from {}", by_line_ ? "JSON Lines" : "JSON", lines_.encoding(),
                       text_fields_.empty() ? "its strings" : quoted_list(text_fields_));
  }

 private:
  [[noreturn]] void fail(std::string_view problem) const {
    throw InputError(lines_.name(), by_line_ ? lines_.line_number() : splitter_.line_number(),
                     problem);
  }

  dom::element parse(std::string_view line) {
    dom::element root;
    simdjson::error_code error = parser_.parse(line.data(), line.size()).get(root);
    if (error == simdjson::STRING_ERROR) {
      const std::string mended = without_lone_surrogates(line);
      error = parser_.parse(mended.data(), mended.size()).get(root);
    }
    if (error == simdjson::DEPTH_ERROR) {
      fail(fmt::format("the JSON is nested deeper than the limit of {}; flatten it",
                       parser_.max_depth()));
    }
    if (error != simdjson::SUCCESS || (by_line_ && !root.is_object())) {
      fail(fmt::format("{} is not a valid JSON object; {}", in_quotes(line),
                       by_line_ ? "JSON Lines has one whole {...} on each line"
                                : "check its commas and quotes"));
    }
    return root;
  }

  void note_fields(dom::object object, Record& record) const {
    for (const auto field : object) {
      const std::string name = ascii_lower(field.key);
      const auto is_this = [&](std::string_view other) { return ascii_lower(other) == name; };
      if (field.value.is_object() || field.value.is_array() || field.value.is_null() ||
          is_this(id_field_.empty() ? "id" : id_field_) ||
          std::ranges::any_of(text_fields_, is_this)) {
        continue;
      }
      record.fields.emplace_back(field.key, as_text(field.value));
    }
  }

  static std::string field_names(dom::object object) {
    std::vector<std::string> names;
    for (const auto field : object) names.emplace_back(field.key);
    return names.empty() ? "no fields" : quoted_list(names);
  }

  dom::element require(dom::object object, const std::string& name, std::string_view key) const {
    if (const auto value = find_field(object, name)) return *value;
    fail(fmt::format("no field {}; this object has {}. Add the field, or set {}", in_quotes(name),
                     field_names(object), key));
  }

  std::string detect_text_field(dom::object object) const {
    for (const std::string_view name : kUsualTextFields) {
      if (find_field(object, name)) return std::string(name);
    }
    std::string_view longest;
    std::size_t longest_size = 0;
    for (const auto field : object) {
      if (!field.value.is_string() && !field.value.is_array()) continue;
      const std::size_t size = simdjson::minify(field.value).size();
      if (size <= longest_size) continue;
      longest = field.key;
      longest_size = size;
    }
    if (longest_size == 0) {
      fail(fmt::format("no field holds text; this object has {}. Set corpus.text_field",
                       field_names(object)));
    }
    return std::string(longest);
  }

  void append_text(dom::element value, const std::string& name, std::string& text) const {
    if (value.is_array()) {
      for (const dom::element item : dom::array(value)) append_text(item, name, text);
    } else if (value.is_object()) {
      fail(fmt::format("field {} is an object, not text; set corpus.text_field to another",
                       in_quotes(name)));
    } else if (value.is_string()) {
      (text += value.get_string().value()) += '\n';
    } else if (!value.is_null()) {
      (text += simdjson::minify(value)) += '\n';
    }
  }

  LineReader lines_;
  bool by_line_;
  JsonSplitter splitter_;
  std::vector<std::string> text_fields_;
  std::string id_field_;
  bool keep_notes_;
  dom::parser parser_;
};

std::optional<Format> json_format(std::string_view sample) {
  const std::string_view first_line = trim(sample.substr(0, sample.find('\n')));
  const bool is_array = sample.starts_with('[');
  if (is_array) sample = trim(sample.substr(1));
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
  const bool is_array = trim(input.lines.sample()).starts_with('[');
  return std::make_unique<JsonlReader>(std::move(input.lines), source, /*by_line=*/!is_array);
}

std::unique_ptr<RecordReader> read_json(OpenInput input, const Source& source) {
  return std::make_unique<JsonlReader>(std::move(input.lines), source, /*by_line=*/false);
}

}  // namespace ldatrain::corpus
