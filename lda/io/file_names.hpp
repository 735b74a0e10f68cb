#pragma once

#include <cstddef>
#include <string_view>

/// The files of an output folder whose names no format's own header has.
namespace ldatrain::lda {

inline constexpr std::string_view kStudyFileName = "study.bin";
inline constexpr std::string_view kTopicsFileName = "topics.tsv";
inline constexpr std::string_view kSharesFileName = "doc_topics.tsv";
inline constexpr std::string_view kMetricsFileName = "metrics.jsonl";
inline constexpr std::string_view kConfigFileName = "config.yaml";
inline constexpr std::string_view kStateFileName = "state.gz";
inline constexpr std::string_view kComparisonTableName = "comparison.tsv";
inline constexpr std::string_view kComparisonPageName = "comparison.html";

/// In topics.tsv.
inline constexpr std::size_t kWordsPerTopic = 20;

}  // namespace ldatrain::lda
