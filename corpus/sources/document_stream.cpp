#include "corpus/sources/document_stream.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "corpus/base/log.hpp"
#include "corpus/exports/layout_reader.hpp"
#include "corpus/formats/plain_readers.hpp"
#include "corpus/formats/table_records.hpp"
#include "corpus/sources/running_text.hpp"
#include "corpus/text/cleaning.hpp"

namespace ldatrain::corpus {
namespace {

/// The cost by which documents are divided among members. Even an empty document costs something.
std::uint64_t weight_of(const Record& record) { return record.text.size() + 16; }

void pack_strings(std::string& message, const std::vector<std::string>& strings) {
  pack(message, std::uint64_t{strings.size()});
  for (const std::string& text : strings) pack(message, text);
}

std::vector<std::string> unpack_strings(std::string_view& message) {
  std::vector<std::string> strings(unpack<std::uint64_t>(message));
  for (std::string& text : strings) text = unpack<std::string>(message);
  return strings;
}

}  // namespace

std::string corpus_name(const Source& source) {
  if (is_in_memory(source)) return source.texts != nullptr ? "the texts" : "the table";
  return display_name(source.paths.front());
}

bool is_stream(const InputFile& file) {
  std::error_code error;
  return file.path == "-" || std::filesystem::is_other(file.path, error);
}

DocumentStream::DocumentStream(const Source& source, std::vector<InputFile> files,
                               std::optional<OpenInput> first)
    : source_(source), files_(std::move(files)), first_(std::move(first)) {
  if (source.team->size() > 1) find_shard();
}

void DocumentStream::open(Cursor& cursor) {
  if (is_in_memory(source_)) {
    cursor.reader = source_.texts != nullptr ? read_texts(*source_.texts)
                                             : read_columns(*source_.table, source_);
    return;
  }
  std::optional<OpenInput> opened;
  if (cursor.part == 0) opened.swap(first_);
  OpenInput input = opened ? std::move(*opened) : open_input(files_[cursor.part], source_);
  cursor.guess = input.lines.guess();
  if (input.format == Format::kLines && source_.format == Format::kAuto)
    judge_lines(input, cursor.outcome);
  cursor.reader = read_records(std::move(input), source_);
}

// A book that is named as a file would be read line by line, and corpus.split would cut nothing.
void DocumentStream::judge_lines(OpenInput& input, Outcome& outcome) const {
  constexpr std::uint32_t kMostWordsOfLine = 20;
  const LineLayout layout = layout_of_lines(input.lines.sample());
  if (source_.split > kMostWordsOfLine && (layout.is_wrapped || layout.blank_lines > 0.3)) {
    input.format = Format::kDir;
  } else if (layout.is_wrapped && layout.blank_lines > 0.02) {
    outcome.warnings.push_back(
        fmt::format("{}: it looks like one running text, but each line is taken as a document; set "
                    "corpus.split to 500 or so to cut it into passages, or corpus.format to dir",
                    input.lines.name()));
  }
}

bool DocumentStream::read_in_part(Cursor& cursor, Record& record) {
  Outcome& outcome = cursor.outcome;
  record.id.reset();
  record.fields.clear();
  try {
    if (!cursor.reader) {
      open(cursor);
      cursor.reader = with_field_patterns(std::move(cursor.reader), source_.field_patterns);
    }
    if (cursor.reader->next(record)) {
      ++outcome.documents;
      outcome.weight += weight_of(record);
      return true;
    }
  } catch (const NotText& error) {
    if (files_.empty() || !files_[cursor.part].in_folder || outcome.documents > 0) throw;
    outcome.warnings = {fmt::format("skipped {}", error.what())};
    return false;
  }
  outcome.description = cursor.reader->describe();
  outcome.fields = cursor.reader->fields();
  std::ranges::move(cursor.reader->warnings(), std::back_inserter(outcome.warnings));
  if (cursor.guess && !cursor.guess->encoding.empty()) {
    outcome.warnings.push_back(
        fmt::format("{}: not UTF-8, so read as {}; if {} is misspelt, set corpus.encoding",
                    display_name(files_[cursor.part].path), cursor.guess->encoding,
                    in_quotes(cursor.guess->example)));
  }
  return false;
}

bool DocumentStream::read(Cursor& cursor, Record& record) {
  for (; cursor.part < parts(); cursor = {.part = cursor.part + 1}) {
    if (read_in_part(cursor, record)) return true;
    if (source_.team->size() == 1) report(cursor.part, cursor.outcome);
  }
  return false;
}

void DocumentStream::report(std::size_t part, const Outcome& outcome) {
  constexpr std::uint64_t kMostLines = 10;
  if (fields_ == Fields()) fields_ = outcome.fields;
  if (!source_.team->is_leader()) return;
  if (!outcome.description.empty() && described_.size() < kMostLines &&
      described_.insert(outcome.description).second) {
    logger().info("{}: {}", files_.empty() ? corpus_name(source_) : display_name(files_[part].path),
                  outcome.description);
  }
  if (!outcome.warnings.empty() && ++warned_parts_ <= kMostLines) {
    for (const std::string& warning : outcome.warnings) logger().warn("{}", warning);
  }
  if (part + 1 == parts() && warned_parts_ > kMostLines) {
    logger().warn("{} more files were skipped, or have other warnings", warned_parts_ - kMostLines);
  }
}

TextSize DocumentStream::size() {
  TextSize size;
  Record record;
  for (std::size_t part = 0; part < parts(); ++part) {
    for (Cursor cursor{.part = part}; read_in_part(cursor, record);) size.add(record.text.size());
  }
  return size;
}

std::vector<DocumentStream::Outcome> DocumentStream::measure() {
  const Team& team = *source_.team;
  std::string message;
  Record record;
  for (std::size_t part = team.rank(); part < parts(); part += team.size()) {
    Cursor cursor{.part = part};
    while (read_in_part(cursor, record)) {
    }
    pack(message, cursor.outcome.documents);
    pack(message, cursor.outcome.weight);
    pack(message, cursor.outcome.description);
    pack_strings(message, cursor.outcome.warnings);
    const auto& [text, id, records, sheet] = cursor.outcome.fields;
    pack_strings(message, text);
    for (const std::string* name : {&id, &records, &sheet}) pack(message, *name);
  }
  const std::vector<std::string> messages = team.gather(message);
  std::vector<std::string_view> unread(messages.begin(), messages.end());
  std::vector<Outcome> outcomes;
  outcomes.reserve(parts());
  for (std::size_t part = 0; part < parts(); ++part) {
    std::string_view& from = unread[part % team.size()];
    outcomes.push_back({unpack<std::uint64_t>(from), unpack<std::uint64_t>(from),
                        unpack<std::string>(from), unpack_strings(from),
                        Fields{unpack_strings(from), unpack<std::string>(from),
                               unpack<std::string>(from), unpack<std::string>(from)}});
    report(part, outcomes.back());
  }
  return outcomes;
}

// A member has the documents that start in its equal part of the total weight.
void DocumentStream::find_shard() {
  const Team& team = *source_.team;
  if (team.total(parts()) != parts() * team.size()) {
    throw InputError("the processes find different files; put the corpus where all of them see it");
  }
  const std::vector<Outcome> outcomes = measure();
  std::uint64_t total = 0;
  for (const Outcome& outcome : outcomes) total += outcome.weight;
  const std::uint64_t begin = total * team.rank() / team.size();
  weight_end_ = total * (team.rank() + 1) / team.size();
  for (; cursor_.part < parts() && weight_ + outcomes[cursor_.part].weight <= begin;
       ++cursor_.part) {
    weight_ += outcomes[cursor_.part].weight;
    first_document_ += outcomes[cursor_.part].documents;
  }
  for (Record record; weight_ < begin && read(cursor_, record); ++first_document_) {
    weight_ += weight_of(record);
  }
}

std::vector<std::string> DocumentStream::first_texts() {
  constexpr std::size_t kMostDocuments = 1000;
  constexpr std::size_t kMostBytesRead = std::size_t{4} << 20;
  constexpr std::size_t kMostBytesOfText = std::size_t{1} << 18;
  // Standard input can be read only once, so a process alone keeps what it reads here.
  const bool alone = source_.team->size() == 1;
  Cursor from_start;
  std::deque<Record> unshared;
  std::deque<Record>& records = alone ? ahead_ : unshared;
  std::size_t bytes = 0;
  while (records.size() < kMostDocuments && bytes < kMostBytesRead) {
    Record record;
    if (!read(alone ? cursor_ : from_start, record)) break;
    bytes += record.text.size();
    records.push_back(std::move(record));
  }
  std::vector<std::string> texts;
  texts.reserve(records.size());
  for (const Record& record : records)
    texts.emplace_back(text_start(record.text, kMostBytesOfText));
  return texts;
}

std::vector<std::string> DocumentStream::sample() {
  std::vector<std::string> starts = first_texts();
  for (std::string& text : starts)
    text.resize(text_start(text, (std::size_t{1} << 18) / starts.size()).size());
  return starts;
}

bool DocumentStream::next(Record& record) {
  if (!ahead_.empty()) {
    record = std::move(ahead_.front());
    ahead_.pop_front();
  } else if (weight_ >= weight_end_ || !read(cursor_, record)) {
    return false;
  }
  weight_ += weight_of(record);
  ++handed_out_;
  if (!record.id) record.id = std::to_string(first_document_ + handed_out_);
  return true;
}

}  // namespace ldatrain::corpus
