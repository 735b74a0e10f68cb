#include <cmath>
#include <span>

#include "corpus/base/strings.hpp"
#include "lda/columns/typed_column.hpp"
#include "lda/findings/names_file.hpp"
#include "lda/legacy/columns_file.hpp"
#include "lda/legacy/shares_reader.hpp"
#include "tests/fuzz/inputs.hpp"
#include "tests/fuzz/targets.hpp"

namespace ldatrain::fuzz {
namespace {

/// A column: its name, and then a value on each line.
void run_column(std::string_view bytes) {
  const std::string_view name = corpus::take_until(bytes, '\n');
  std::vector<std::string> values;
  while (!bytes.empty()) values.emplace_back(corpus::take_until(bytes, '\n'));
  corpus::Column column{std::string(name), values};
  lda::type_column(column);
  check(column.codes.size() == values.size(), "each value has a place");
  for (const double code : column.codes) {
    if (std::isnan(code)) continue;
    if (column.type == corpus::ColumnType::kDate) {
      const lda::Date date = lda::date_of_code(code);
      check(date.year >= 1000 && date.year < 2200 && date.month <= 12 && date.day <= 31 &&
                date.quarter <= 4,
            "a date is in range");
    } else if (column.type == corpus::ColumnType::kCategory) {
      check(code < static_cast<double>(column.levels.size()), "a category has a label");
    }
  }
}

/// doc_topics.tsv, the metadata columns, and a file of topics' names.
void run_results(std::string_view bytes) {
  const unsigned choice = take_choice(bytes);
  if ((choice & 4) != 0) {
    run_column(bytes);
    return;
  }
  const MemoryFile file(bytes);
  if ((choice & 8) != 0) {
    lda::Edits edits;
    lda::read_topic_names(file.path(), 3, edits);
    for (const auto& [topic, name] : edits.names) check(topic < 3, "a named topic exists");
    return;
  }
  if (bytes.starts_with('{')) {
    for (const corpus::Column& column : lda::read_columns_file(file.path(), 2))
      check(column.values.size() == 2, "a column has a value for each document");
    return;
  }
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
  return {"0id\ttopic_0\ttopic_1\na\t0.875\t0.125\n",
          "1id\ttopics\n'=a\\x09\t1:0.625 0:0.375\n",
          "4a\n1990-03-12T08:00\n12.3.1990\n12 March 1990\nNA",
          "4a\n4/15/11\nApr-11\nQ2 '11\n2011Q2",
          "4a\nWed Oct 10 20:19:24 +0000 2018\n20110415093000",
          "4createdAt\n1302825600\n0",
          R"(0{"year":["1990",""],"party":["a","b"]})",
          "8topic\tname\n0\t'=a\n2\t\"b\"\n",
          "4date\n40648.5",
          "4year\n98\n01",
          "4party\nLeft\n left\nÉ"};
}

const Registration kResults({"results", run_results, result_seeds});

}  // namespace
}  // namespace ldatrain::fuzz
