#include "corpus/sources/document_stream.hpp"

#include <algorithm>
#include <utility>

#include "corpus/base/log.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/formats/plain_readers.hpp"

namespace ldatrain::corpus {
namespace {

/// The cost by which documents are divided among members. Even an empty document costs something.
std::uint64_t weight_of(const Record& record) { return record.text.size() + 16; }

}  // namespace

DocumentStream::DocumentStream(const Source& source, std::vector<InputFile> files,
                               std::optional<OpenInput> first)
    : source_(source), files_(std::move(files)), first_(std::move(first)) {
  if (source.team->size() > 1) find_shard();
}

void DocumentStream::open(Cursor& cursor) {
  if (source_.texts != nullptr) {
    cursor.reader = read_texts(*source_.texts);
    return;
  }
  std::optional<OpenInput> opened;
  if (cursor.part == 0) opened.swap(first_);
  OpenInput input = opened ? std::move(*opened) : open_input(files_[cursor.part], source_);
  cursor.guess = input.lines.guess();
  cursor.reader = read_records(std::move(input), source_);
}

bool DocumentStream::read_in_part(Cursor& cursor, Record& record) {
  Outcome& outcome = cursor.outcome;
  record.id.reset();
  record.fields.clear();
  try {
    if (!cursor.reader) open(cursor);
    if (cursor.reader->next(record)) {
      ++outcome.documents;
      outcome.weight += weight_of(record);
      return true;
    }
  } catch (const NotText& error) {
    if (!files_[cursor.part].in_folder || outcome.documents > 0) throw;
    outcome.warning = fmt::format("skipped {}", error.what());
    return false;
  }
  outcome.description = cursor.reader->describe();
  if (cursor.guess && !cursor.guess->encoding.empty()) {
    outcome.warning =
        fmt::format("{}: not UTF-8, so read as {}; if {} is misspelt, set corpus.encoding",
                    display_name(files_[cursor.part].path), cursor.guess->encoding,
                    in_quotes(cursor.guess->example));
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
  if (!outcome.description.empty() && described_.size() < kMostLines &&
      described_.insert(outcome.description).second) {
    logger().info("{}: {}", files_.empty() ? "the texts" : display_name(files_[part].path),
                  outcome.description);
  }
  if (!outcome.warning.empty() && ++warnings_ <= kMostLines) logger().warn("{}", outcome.warning);
  if (part + 1 == parts() && warnings_ > kMostLines) {
    logger().warn("{} more files were skipped or are not UTF-8", warnings_ - kMostLines);
  }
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
    pack(message, cursor.outcome.warning);
  }
  const std::vector<std::string> messages = team.gather(message);
  std::vector<std::string_view> unread(messages.begin(), messages.end());
  std::vector<Outcome> outcomes;
  outcomes.reserve(parts());
  for (std::size_t part = 0; part < parts(); ++part) {
    std::string_view& from = unread[part % team.size()];
    outcomes.push_back({unpack<std::uint64_t>(from), unpack<std::uint64_t>(from),
                        unpack<std::string>(from), unpack<std::string>(from)});
    if (team.is_leader()) report(part, outcomes.back());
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

std::vector<std::string> DocumentStream::sample() {
  constexpr std::size_t kMostDocuments = 1000;
  constexpr std::size_t kMostBytesRead = std::size_t{4} << 20;
  constexpr std::size_t kSampleBytes = std::size_t{1} << 18;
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
  std::vector<std::string> starts;
  starts.reserve(records.size());
  for (const Record& record : records) {
    std::size_t size = std::min(record.text.size(), kSampleBytes / records.size());
    while (size > 0 && U8_IS_TRAIL(record.text[size])) --size;
    starts.push_back(record.text.substr(0, size));
  }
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
