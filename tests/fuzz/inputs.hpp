#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "corpus/corpus.hpp"
#include "corpus/options.hpp"

/// What the targets share to hand their bytes to the library.
namespace ldatrain::fuzz {

using std::string_literals::operator""s;  // NOLINT(misc-unused-using-decls): seeds hold null bytes
using corpus::Format;

/// Throws std::logic_error, which is a finding, unless `condition` holds.
void check(bool condition, const char* claim);

/// A file in memory, since the readers take paths.
class MemoryFile {
 public:
  explicit MemoryFile(std::string_view bytes);
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile();

  std::filesystem::path path() const { return "/proc/self/fd/" + std::to_string(descriptor_); }

 private:
  int descriptor_;
};

/// The first byte of an input picks the settings.
unsigned take_choice(std::string_view& bytes);

/// Makes the last 8 of the first `size` bytes the checksum of those before them.
std::string with_checksum(std::string_view bytes, std::uint64_t size);

void check_corpus(const corpus::Corpus& corpus);

/// Loads `bytes` for training and for inference, and checks the results.
void load_bytes(std::string_view bytes, corpus::Source source, const corpus::WordRules& rules = {});

}  // namespace ldatrain::fuzz
