#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "corpus/sources/inputs.hpp"

namespace ldatrain::corpus {

/// Whether the documents are given in memory, and not as files.
inline bool is_in_memory(const Source& source) {
  return source.texts != nullptr || source.table != nullptr;
}

/// How messages name the corpus as a whole.
std::string corpus_name(const Source& source);

/// Whether `file` can be read only once, as standard input or a pipe.
bool is_stream(const InputFile& file);

struct TextSize {
  std::uint64_t documents = 0;
  std::uint64_t bytes = 0;
  std::uint64_t longest = 0;  ///< In bytes.

  void add(std::uint64_t document_bytes) {
    ++documents;
    bytes += document_bytes;
    longest = std::max(longest, document_bytes);
  }
};

/// This member's shard of the documents of raw text, in order. It logs what was detected.
class DocumentStream {
 public:
  /// Reads `files`, or else what is in memory. `first` is the first file if that is already open.
  /// In a team, the members measure the files here, so all must call it.
  DocumentStream(const Source& source, std::vector<InputFile> files,
                 std::optional<OpenInput> first);

  /// The texts of the corpus's first documents, each up to 256 KiB, the same for each member.
  /// Call it before next().
  std::vector<std::string> first_texts();
  [[deprecated("use first_texts()")]] std::vector<std::string> sample();

  /// Gives every record an id.
  bool next(Record& record);

  /// Those of the corpus's first file that has any, once next() has returned false.
  const Fields& fields() const { return fields_; }

  /// Reads the whole corpus, in place of next(), and logs nothing.
  TextSize size();

 private:
  /// The result of reading one part: a file, or all that is in memory.
  struct Outcome {
    std::uint64_t documents = 0;
    std::uint64_t weight = 0;
    std::string description = {};
    std::vector<std::string> warnings = {};
    Fields fields = {};
  };
  /// A place in the corpus.
  struct Cursor {
    std::size_t part = 0;
    std::unique_ptr<RecordReader> reader = nullptr;
    std::shared_ptr<const CodePageGuess> guess = nullptr;
    Outcome outcome = {};
  };

  std::size_t parts() const { return is_in_memory(source_) ? 1 : files_.size(); }
  void open(Cursor& cursor);
  void judge_lines(OpenInput& input, Outcome& outcome) const;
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
  std::uint64_t warned_parts_ = 0;
  Fields fields_;
};

}  // namespace ldatrain::corpus
