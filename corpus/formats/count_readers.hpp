#pragma once

#include <cstdint>
#include <filesystem>

#include "corpus/formats/format.hpp"

/// The formats that hold counts of word ids.
namespace ldatrain::corpus {

/// UCI: three header lines (documents, words, entries), then lines "document word count".
bool matches_uci(Sample sample);
void read_uci_counts(LineReader& lines, std::uint64_t words, CountCollector& counts);

/// Matrix Market: a sparse matrix of documents by words, or of words by documents.
bool matches_matrix_market(Sample sample);
void read_matrix_market_counts(LineReader& lines, std::uint64_t words, CountCollector& counts);

/// LDA-C: a document on each line, as the number of pairs and then the pairs "word:count".
bool matches_ldac(Sample sample);
void read_ldac_counts(LineReader& lines, std::uint64_t words, CountCollector& counts);

/// SVMlight: the same, with a label instead of the number of pairs.
bool matches_svmlight(Sample sample);
void read_svmlight_counts(LineReader& lines, std::uint64_t words, CountCollector& counts);

/// The vocabulary file that convention puts beside `path`, or an empty path.
std::filesystem::path vocabulary_beside(const std::filesystem::path& path);

}  // namespace ldatrain::corpus
