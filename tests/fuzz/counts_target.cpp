#include <array>
#include <utility>

#include "corpus/base/strings.hpp"
#include "corpus/bytes/mount.hpp"
#include "corpus/formats/counts/ten_x.hpp"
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

/// The lists of a 10x Genomics folder are parts of `bytes`, before form feeds.
void run_ten_x(std::string_view bytes) {
  const MemoryFile features(corpus::take_until(bytes, '\f'));
  const MemoryFile barcodes(corpus::take_until(bytes, '\f'));
  const MemoryFile matrix(bytes);
  corpus::Mount mount;
  mount.add("cells/features.tsv", corpus::extent_of_file(features.path()));
  mount.add("cells/barcodes.tsv", corpus::extent_of_file(barcodes.path()));
  mount.add("cells/matrix.mtx", corpus::extent_of_file(matrix.path()));
  corpus::LineReader lines("cells/matrix.mtx");
  corpus::NamedCounts counts{corpus::CountCollector()};
  corpus::read_ten_x(lines, "cells/matrix.mtx", "sample", counts);
  const corpus::Corpus corpus = std::move(counts).finish(nullptr);
  if (corpus.tokens() > 0) check_corpus(corpus);
}

void run_named_counts(std::string_view bytes) {
  constexpr std::array kChoices = {Format::kAuto, Format::kWide, Format::kLong, Format::kMm};
  const unsigned choice = take_choice(bytes);
  corpus::Source source;
  source.format = kChoices[choice % kChoices.size()];
  if ((choice & 4) != 0) source.id_field = "1";
  if (source.format == Format::kMm) {
    run_ten_x(bytes);
  } else {
    load_bytes(bytes, source);
  }
}

Seeds named_count_seeds() {
  return {"\0,red,fox,jay\nx,0,2.0,\ny,1,0,0\n"s,
          "\0\"red\" \"fox\" \"jay\"\n\"x\" 0 2 0\n"s,
          "\0doc,term,n,year\nx,fox,1,2001\ny,jay,2,2002\nx,jay,1,2001\n"s,
          "\1term\tx\ty\nfox\t1\tNA\n",
          "\5id;kind;fox\n7;a;1\n",
          "\2,book,part,word\n1,a,1,fox\n",
          "\3E1\tfox\tGene Expression\nE2\tfox\tOther\n\fAA-1\n\f"
          "%%MatrixMarket matrix coordinate integer general\n2 1 1\n1 1 2\n"s};
}

const Registration kCounts({"counts", run_counts, count_seeds});
const Registration kNamedCounts({"named-counts", run_named_counts, named_count_seeds});

}  // namespace
}  // namespace ldatrain::fuzz
