#include <array>

#include "tests/fuzz/inputs.hpp"
#include "tests/fuzz/targets.hpp"

namespace ldatrain::fuzz {
namespace {

void run_counts(std::string_view bytes) {
  constexpr std::array kChoices = {Format::kAuto, Format::kUci, Format::kLdac, Format::kSvmlight,
                                   Format::kMm};
  const unsigned choice = take_choice(bytes);
  const MemoryFile vocabulary("red\nfox\njay\n");
  corpus::Source source;
  source.format = kChoices[(choice / 2) % kChoices.size()];
  if ((choice & 1) != 0) source.vocabulary = vocabulary.path();
  load_bytes(bytes, source);
}

Seeds count_seeds() {
  Seeds seeds;
  for (const std::string text :
       {"2\n3\n2\n2 3 1\n1 1 2.0\n", "2 0:1 2:3\n0\n", "# zero-based\n-1 qid:2 1:1 2:2e0 # a\n",
        "%%MatrixMarket matrix coordinate real general\n%\n3 2 1\n3 2 1\n",
        "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n2 1\n"}) {
    seeds.insert(seeds.end(), {'\0' + text, '\1' + text});
  }
  return seeds;
}

const Registration kCounts({"counts", run_counts, count_seeds});

}  // namespace
}  // namespace ldatrain::fuzz
