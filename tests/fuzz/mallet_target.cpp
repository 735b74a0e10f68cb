#include <algorithm>
#include <utility>

#include "corpus/base/team.hpp"
#include "lda/mallet/files.hpp"
#include "lda/mallet/listings.hpp"
#include "lda/mallet/properties.hpp"
#include "lda/mallet/pruning.hpp"
#include "lda/mallet/readers.hpp"
#include "tests/fuzz/inputs.hpp"
#include "tests/fuzz/targets.hpp"

namespace ldatrain::fuzz {
namespace {

using mallet::Instances;

std::string encoded(const Instances& instances) {
  std::string bytes;
  mallet::write_instances(lda::ByteSink([&](std::string_view more) { bytes += more; }), instances);
  return bytes;
}

Instances imported(std::string_view text, unsigned choice) {
  const MemoryFile file(text);
  const bool is_svmlight = choice % 4 == 3;
  mallet::Pipe pipe{.layout = static_cast<mallet::Layout>(choice % 4 % 3), .stopwords = {"the"}};
  if ((choice & 4) != 0) pipe.replacements = {"new york", "a b\tc"};
  if ((choice & 8) != 0) pipe.gram_sizes = {1, 2};
  mallet::Importer importer(pipe, {}, 1);
  is_svmlight ? mallet::read_svmlight(file.path(), "", importer)
              : mallet::read_lines(file.path(), "", {}, importer);
  return std::move(importer).finish();
}

/// Text to import, a config file, or a file of instances.
void run_mallet(std::string_view bytes) {
  constexpr std::size_t kHeadLengthAt = 12;
  const unsigned choice = take_choice(bytes);
  Instances instances;
  if (choice == 'c') {
    mallet::read_properties(MemoryFile(bytes).path());
  } else if (choice == 'i') {
    std::string_view length = bytes.substr(std::min(kHeadLengthAt, bytes.size()));
    const std::uint64_t head = corpus::unpack<std::uint64_t>(length) + kHeadLengthAt + 16;
    instances = mallet::read_instances(MemoryFile(with_checksum(bytes, head)).path()).instances;
  } else {
    instances = imported(bytes, choice);
    check(mallet::read_instances(MemoryFile(encoded(instances)).path()).instances == instances,
          "instances are read as they were written");
  }
  mallet::list_instances(lda::ByteSink([](std::string_view) {}),
                         mallet::prune(instances, {.min_count = 2}), false);
}

Seeds mallet_seeds() {
  const std::string text = "a x The New York team's goal\nb,y, été goal\n";
  return {"1" + text,
          "6" + text,
          "8" + text,
          "3+1 1:2 goal:0.5 # note\n",
          "cnum-topics = 2\ntoken-regex \\\\S+\\\n \\u00e9\n",
          "i" + encoded(imported(text, 2))};
}

const Registration kMallet({"mallet", run_mallet, mallet_seeds});

}  // namespace
}  // namespace ldatrain::fuzz
