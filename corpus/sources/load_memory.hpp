#pragma once

#include <cstdint>

#include "corpus/sources/document_stream.hpp"

/// Running out of memory while loading.
namespace ldatrain::corpus {

/// Follows the text that this member has read.
class MemoryWatch {
 public:
  /// Throws std::bad_alloc if memory is nearly full. Where the limit is that of a container or of
  /// the machine, the kernel would end the process with no message.
  void add(const Record& record);

  /// Throws the InputError that estimates the need. Call it once what was loaded is freed: it
  /// reads the corpus again for its size, unless that is a stream.
  [[noreturn]] void refuse(const Source& source, bool is_text) const;

 private:
  TextSize read_;
  std::uint64_t unchecked_ = 0;
};

}  // namespace ldatrain::corpus
