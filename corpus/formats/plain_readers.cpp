#include "corpus/formats/plain_readers.hpp"

#include <simdjson.h>

#include <algorithm>
#include <utility>

#include "corpus/base/log.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/formats/format_table.hpp"

namespace ldatrain::corpus {
namespace {

class LinesReader final : public RecordReader {
 public:
  explicit LinesReader(LineReader lines) : lines_(std::move(lines)) {}

  bool next(Record& record) override {
    std::string_view line;
    if (!lines_.next(line)) return false;
    record.text = line;
    return true;
  }
  std::string describe() const override { return "one document a line, " + lines_.encoding(); }

 private:
  LineReader lines_;
};

class WholeFileReader final : public RecordReader {
 public:
  explicit WholeFileReader(OpenInput input)
      : lines_(std::move(input.lines)), id_(std::move(input.id)), format_(input.format) {}

  bool next(Record& record) override {
    if (std::exchange(done_, true)) return false;
    record.id = id_;
    if (const std::size_t slash = id_.rfind('/'); slash != std::string::npos) {
      record.fields.emplace_back("folder", id_.substr(0, slash));
    }
    record.text.clear();
    for (std::string_view line; lines_.next(line);) (record.text += line) += '\n';
    if (is_document(format_)) check_amount(record.text);
    return true;
  }
  std::string describe() const override {
    return fmt::format("one document a file, {}",
                       is_document(format_) ? format_info(format_).name : lines_.encoding());
  }
  std::vector<std::string> warnings() const override { return warnings_; }

 private:
  /// A scan may still have page numbers as text. A form feed ends each page.
  void check_amount(std::string_view text) {
    constexpr std::ptrdiff_t kFewLettersOnPage = 2;
    const auto letters =
        std::ranges::count_if(text, [](char c) { return is_letter(c) || !is_ascii(c); });
    if (letters > kFewLettersOnPage * std::ranges::count(text, '\f')) return;
    warnings_.push_back(lines_.name() + (format_ == Format::kPdf
                                             ? ": the PDF has no text; if it is a scan, run OCR on "
                                               "it first, with ocrmypdf for example"
                                             : ": the document has no text"));
  }

  LineReader lines_;
  std::string id_;
  Format format_;
  std::vector<std::string> warnings_;
  bool done_ = false;
};

class MalletReader final : public RecordReader {
 public:
  explicit MalletReader(LineReader lines) : lines_(std::move(lines)) {}

  bool next(Record& record) override {
    std::string_view line;
    if (!next_filled(lines_, line)) return false;
    std::string plain;
    line = with_plain_spaces(line, plain);
    // Between tabs, names and labels may hold spaces.
    const bool tabs = std::ranges::count(line, '\t') >= 2;
    const auto take = [&] {
      std::string_view field = tabs ? trim(take_until(line, '\t')) : take_field(line);
      if (field.ends_with(',')) field.remove_suffix(1);
      return field;
    };
    record.id = take();
    record.fields.emplace_back("label", take());
    record.text = line;
    return true;
  }
  std::string describe() const override {
    return "MALLET's name, label and text on each line, " + lines_.encoding();
  }

 private:
  LineReader lines_;
};

class GibbsLdaReader final : public RecordReader {
 public:
  explicit GibbsLdaReader(LineReader lines) : lines_(std::move(lines)) {
    std::string_view line;
    if (!next_filled(lines_, line)) return;
    const auto declared = parse_number<std::uint64_t>(line);
    if (!declared) fail(in_quotes(line) + " is not the number of documents");
    declared_ = declared.value_or(0);
  }

  bool next(Record& record) override {
    std::string_view line;
    if (read_ == declared_) {
      if (!next_filled(lines_, line)) return false;
      fail(fmt::format("the first line says {} documents, but there are more", declared_));
    }
    if (!lines_.next(line)) {
      fail(fmt::format("the first line says {} documents, but there are {}", declared_, read_));
    }
    ++read_;
    record.text = line;
    return true;
  }
  std::string describe() const override {
    return "GibbsLDA++'s count and then a document a line, " + lines_.encoding();
  }

 private:
  [[noreturn]] void fail(const std::string& problem) const {
    lines_.fail(problem +
                "; correct it, or set corpus.format to lines if this is not GibbsLDA++'s format");
  }

  LineReader lines_;
  std::uint64_t declared_ = 0;
  std::uint64_t read_ = 0;
};

class TextsReader final : public RecordReader {
 public:
  explicit TextsReader(const std::vector<std::string>& texts) : texts_(texts) {}

  bool next(Record& record) override {
    if (read_ == texts_.size()) return false;
    record.text = texts_[read_++];
    if (simdjson::validate_utf8(record.text)) return true;
    throw InputError(fmt::format("text number {} is not valid UTF-8; decode it first", read_));
  }
  std::string describe() const override { return fmt::format("{} in memory", texts_.size()); }

 private:
  const std::vector<std::string>& texts_;
  std::size_t read_ = 0;
};

}  // namespace

std::unique_ptr<RecordReader> read_lines(OpenInput input, const Source& /*source*/) {
  return std::make_unique<LinesReader>(std::move(input.lines));
}

std::unique_ptr<RecordReader> read_whole_file(OpenInput input, const Source& /*source*/) {
  return std::make_unique<WholeFileReader>(std::move(input));
}

std::unique_ptr<RecordReader> read_mallet(OpenInput input, const Source& /*source*/) {
  return std::make_unique<MalletReader>(std::move(input.lines));
}

bool matches_gibbs_lda(Sample sample) {
  std::string_view rest = sample.text;
  const auto declared = parse_number<std::int64_t>(trim(take_until(rest, '\n')));
  const std::int64_t lines = std::ranges::count(rest, '\n');
  if (!declared || std::ranges::all_of(rest, [](char c) { return is_space(c) || is_digit(c); }))
    return false;
  if (!sample.is_whole_file) return *declared > lines;
  while (!rest.empty() && is_space(rest.back())) rest.remove_suffix(1);
  return *declared > std::ranges::count(rest, '\n') && *declared <= lines;
}

std::unique_ptr<RecordReader> read_gibbs_lda(OpenInput input, const Source& /*source*/) {
  return std::make_unique<GibbsLdaReader>(std::move(input.lines));
}

std::unique_ptr<RecordReader> read_texts(const std::vector<std::string>& texts) {
  return std::make_unique<TextsReader>(texts);
}

}  // namespace ldatrain::corpus
