#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "corpus/sources/inputs.hpp"

namespace ldatrain::corpus {

/// This member's shard of the documents of raw text, in order. It logs what was detected.
class DocumentStream {
 public:
  /// Reads `files`, or else Source::texts. `first` is the first file if that is already open.
  /// In a team, the members measure the files here, so all must call it.
  DocumentStream(const Source& source, std::vector<InputFile> files,
                 std::optional<OpenInput> first);

  /// The starts of the corpus's first documents, the same for each member. Call it before next().
  std::vector<std::string> sample();

  /// Gives every record an id.
  bool next(Record& record);

 private:
  /// The result of reading one part: a file, or all of Source::texts.
  struct Outcome {
    std::uint64_t documents = 0;
    std::uint64_t weight = 0;
    std::string description = {};
    std::string warning = {};
  };
  /// A place in the corpus.
  struct Cursor {
    std::size_t part = 0;
    std::unique_ptr<RecordReader> reader = nullptr;
    std::shared_ptr<const CodePageGuess> guess = nullptr;
    Outcome outcome = {};
  };

  std::size_t parts() const { return source_.texts != nullptr ? 1 : files_.size(); }
  void open(Cursor& cursor);
  bool read_in_part(Cursor& cursor, Record& record);
  bool read(Cursor& cursor, Record& record);
  void report(std::size_t part, const Outcome& outcome);
  std::vector<Outcome> measure();
  void find_shard();

  const Source& source_;
  std::vector<InputFile> files_;
  std::optional<OpenInput> first_;
  Cursor cursor_;
  std::deque<Record> ahead_;  ///< Read from cursor_, but not yet handed out.
  std::uint64_t weight_ = 0;  ///< Of the documents before the next one.
  std::uint64_t weight_end_ = ~std::uint64_t{0};
  std::uint64_t first_document_ = 0;
  std::uint64_t handed_out_ = 0;
  std::set<std::string> described_;
  std::uint64_t warnings_ = 0;
};

}  // namespace ldatrain::corpus
