#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "corpus/formats/format_table.hpp"

/// What version 0.1.0 declared and the library no longer uses.
namespace ldatrain::corpus {

[[deprecated("use format_info().read_counts")]] inline void collect_counts(LineReader& lines,
                                                                           Format format,
                                                                           std::uint64_t words,
                                                                           CountCollector& counts) {
  format_info(is_counted(format) ? format : Format::kSvmlight).read_counts(lines, words, counts);
}

[[deprecated("use load()")]] inline Corpus read_uci(LineReader& lines,
                                                    std::vector<std::string> vocabulary) {
  CountCollector counts;
  read_uci_counts(lines, vocabulary.size(), counts);
  return std::move(counts).finish(std::move(vocabulary), 1);
}

[[deprecated("use matches_uci()")]] inline bool looks_like_uci(std::string_view sample) {
  return matches_uci({sample});
}

[[deprecated("pass an OpenInput")]] inline std::unique_ptr<RecordReader> read_lines(
    LineReader lines) {
  return read_lines(OpenInput{std::move(lines), Format::kLines, {}}, Source());
}

[[deprecated("pass an OpenInput")]] inline std::unique_ptr<RecordReader> read_whole_file(
    LineReader lines, std::string id) {
  return read_whole_file(OpenInput{std::move(lines), Format::kDir, std::move(id)}, Source());
}

[[deprecated("pass an OpenInput")]] inline std::unique_ptr<RecordReader> read_mallet(
    LineReader lines) {
  return read_mallet(OpenInput{std::move(lines), Format::kMallet, {}}, Source());
}

[[deprecated("pass an OpenInput")]] inline std::unique_ptr<RecordReader> read_gibbs_lda(
    LineReader lines) {
  return read_gibbs_lda(OpenInput{std::move(lines), Format::kGibbsLda, {}}, Source());
}

[[deprecated("pass an OpenInput")]] inline std::unique_ptr<RecordReader> read_jsonl(
    LineReader lines, const Source& source) {
  return read_jsonl(OpenInput{std::move(lines), Format::kJsonl, {}}, source);
}

[[deprecated("pass an OpenInput")]] inline std::unique_ptr<RecordReader> read_json(
    LineReader lines, const Source& source) {
  return read_json(OpenInput{std::move(lines), Format::kJson, {}}, source);
}

}  // namespace ldatrain::corpus
