#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "lda/io/output_file.hpp"
#include "lda/model/study.hpp"

/// A study in the forms that other tools read. docs/guides/report.md describes them.
namespace ldatrain::lda {

enum class ExportFormat : std::uint8_t { kLdavis, kMallet, kCsv };
inline constexpr std::array<std::string_view, 3> kExportFormatNames = {"pyldavis", "mallet", "csv"};

/// The arguments of pyLDAvis.prepare(), which also needs sort_topics=False and start_index=0 to
/// keep the topics' numbers. Words that training never saw are left out.
struct LdavisData {
  std::vector<std::string> vocab;
  std::vector<std::uint64_t> term_frequency;
  std::vector<double> topic_term_dists;  ///< [topics][vocab]
  std::vector<double> doc_topic_dists;   ///< [documents][topics]
  std::vector<std::uint64_t> doc_lengths;
};

/// Throws InputError if the study has no documents, or the arrays would not fit in memory.
LdavisData ldavis_data(const Study& study);

/// The files that write_export() makes: `output` itself for pyLDAvis, or else files in it.
std::vector<std::filesystem::path> export_files(ExportFormat format,
                                                const std::filesystem::path& output);

/// Writes each file to the sink that `open` gives for its name, which is empty for pyLDAvis.
void write_export(const Study& study, ExportFormat format, int threads,
                  const std::function<ByteSink(std::string_view name)>& open);

/// Replaces any files of those names, but none until all are written.
void write_export(const Study& study, ExportFormat format, const std::filesystem::path& output,
                  int threads);

}  // namespace ldatrain::lda
