#include "corpus/base/memory.hpp"

#include <fmt/format.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <memory>

#include "corpus/base/control_group.hpp"
#include "corpus/base/error.hpp"
#include "corpus/base/parallel.hpp"

namespace ldatrain::corpus {

std::uint64_t memory_limit() {
  std::uint64_t limit = static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) *
                        static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
  rlimit address_space{};
  if (getrlimit(RLIMIT_AS, &address_space) == 0) {
    limit = std::min<std::uint64_t>(limit, address_space.rlim_cur);
  }
  return std::min(limit, group_limits().memory);
}

std::uint64_t memory_in_use() {
  std::uint64_t mapped = 0;
  std::uint64_t resident = 0;
  std::uint64_t of_files = 0;
  if (!(std::ifstream("/proc/self/statm") >> mapped >> resident >> of_files)) return 0;
  return (resident - of_files) * static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
}

void release_freed_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

void fill_fresh_memory(void* start, std::size_t bytes, int threads,
                       const std::function<void()>& fill) {
  constexpr std::size_t kStep = std::size_t{1} << 19;  // whole pages, of any usual size
  const std::size_t steps =
      threads > 1 && std::align(kStep, kStep, start, bytes) != nullptr ? bytes / kStep : 0;
  // From the far end, so that they do not wait for the pages that `fill` is mapping.
  parallel_for_beside(fill, steps, threads, [&]([[maybe_unused]] std::size_t step, std::size_t) {
#ifdef MADV_POPULATE_WRITE
    // It changes no byte. If the kernel is too old for it, `fill` maps the pages itself.
    madvise(static_cast<char*>(start) + ((steps - 1 - step) * kStep), kStep, MADV_POPULATE_WRITE);
#endif
  });
}

void require_memory(std::uint64_t bytes, std::string_view job, std::string_view cure) {
  const std::uint64_t limit = memory_limit();
  if (bytes <= limit) return;
  throw InputError(
      fmt::format("{} needs about {:.1f} GB of memory, but the limit here is {:.1f} GB; {}", job,
                  static_cast<double>(bytes) / 1e9, static_cast<double>(limit) / 1e9, cure));
}

}  // namespace ldatrain::corpus
