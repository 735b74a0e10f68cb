#include <cmath>
#include <span>

#include "lda/io/shares_reader.hpp"
#include "lda/report/dates.hpp"
#include "tests/fuzz/inputs.hpp"
#include "tests/fuzz/targets.hpp"

namespace ldatrain::fuzz {
namespace {

/// doc_topics.tsv, and the dates of the report's columns.
void run_results(std::string_view bytes) {
  const unsigned choice = take_choice(bytes);
  if (const auto date = lda::parse_date(bytes, (choice & 2) != 0)) {
    check(date->year >= 1000 && date->year < 2200 && date->month <= 12 && date->day <= 31,
          "a date is in range");
  }
  if ((choice & 4) != 0) return;
  const MemoryFile file(bytes);
  const lda::Priors priors{{0.5, 0.5}, 0.01};
  const std::vector<std::uint64_t> offsets = {0, 3};
  const lda::DocumentTopics documents = lda::read_document_topics(
      file.path(), priors, std::span(offsets).first((choice & 1) != 0 ? 2 : 0), false,
      (choice & 2) != 0 ? 16 : 1);
  std::vector<double> shares(2);
  for (std::size_t d = 0; d < documents.documents(); ++d) {
    documents.shares(d, priors, shares);
    check(std::isfinite(shares[0] + shares[1]), "the shares are finite");
  }
}

Seeds result_seeds() {
  return {"0id\ttopic_0\ttopic_1\na\t0.875\t0.125\n", "1id\ttopics\n'=a\\x09\t1:0.625 0:0.375\n",
          "41990-03-12T08:00", "612.3.1990", "412 March 1990"};
}

const Registration kResults({"results", run_results, result_seeds});

}  // namespace
}  // namespace ldatrain::fuzz
