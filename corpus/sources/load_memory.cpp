#include "corpus/sources/load_memory.hpp"

#include <algorithm>
#include <new>
#include <optional>

#include "corpus/base/log.hpp"
#include "corpus/base/memory.hpp"

namespace ldatrain::corpus {
namespace {

/// About what loading such a text and training on it take.
std::uint64_t memory_for(const TextSize& size, bool with_notes) {
  constexpr std::uint64_t kProgram = 150'000'000;
  constexpr std::uint64_t kPerByte = 3;  // A token takes 26 bytes, and is kept for every 9 or so.
  constexpr std::uint64_t kPerByteOfLongest = 8;
  const std::uint64_t per_document = with_notes ? 300 : 150;
  return kProgram + (kPerByte * size.bytes) + (kPerByteOfLongest * size.longest) +
         (per_document * size.documents);
}

/// Of files on disk, with each as one document; unset if one is a stream.
std::optional<TextSize> size_on_disk(const std::vector<InputFile>& files) {
  if (std::ranges::any_of(files, is_stream)) return {};
  TextSize size;
  for (const InputFile& file : files) {
    std::error_code error;
    const std::uint64_t bytes = std::filesystem::file_size(file.path, error);
    if (!error) size.add(bytes);
  }
  return size;
}

/// Of the whole team's corpus; unset if it cannot be read again.
std::optional<TextSize> size_of_corpus(Source source, bool is_text) {
  source.team = &Team::alone();
  std::optional<TextSize> size;
  try {
    std::vector<InputFile> files;
    if (!is_in_memory(source)) files = list_inputs(source);
    size = size_on_disk(files);
    if (size && is_text) size = DocumentStream(source, std::move(files), std::nullopt).size();
  } catch (const std::bad_alloc&) {
    logger().debug("one document alone is too large, so the sizes of the files must do");
  }
  return size;
}

}  // namespace

void MemoryWatch::add(const Record& record) {
  constexpr std::uint64_t kBytesBetweenChecks = std::uint64_t{16} << 20;
  read_.add(record.text.size());
  unchecked_ += record.text.size() + 100;
  if (unchecked_ < kBytesBetweenChecks) return;
  unchecked_ = 0;
  if (memory_in_use() > memory_limit() / 10 * 9) throw std::bad_alloc();
}

void MemoryWatch::refuse(const Source& source, bool is_text) const {
  const std::optional<TextSize> whole = size_of_corpus(source, is_text);
  const TextSize size = whole.value_or(read_);
  const std::uint64_t members = source.team->size();
  const std::uint64_t limit = memory_limit();
  const std::uint64_t estimate =
      memory_for({size.documents / members, size.bytes / members, size.longest}, source.keep_notes);
  // Other programs, or words that are nearly all different, can take what the estimate leaves.
  const bool explains = whole && estimate > limit;
  throw InputError(fmt::format(
      "{}: out of memory while loading: training on {} {:.0f} MB needs {} {:.1f} GB of memory{}, "
      "and the limit here is {:.1f} GB; use fewer documents or threads, or a larger machine",
      corpus_name(source), whole ? "its" : "its first", static_cast<double>(size.bytes) / 1e6,
      explains ? "about" : "over", static_cast<double>(std::max(estimate, limit)) / 1e9,
      members > 1 ? " in each process" : "", static_cast<double>(limit) / 1e9));
}

}  // namespace ldatrain::corpus
