#include "corpus/sources/load_report.hpp"

#include <algorithm>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "corpus/sources/document_stream.hpp"

namespace ldatrain::corpus {
namespace {

std::string why_pruned_away(const TextStatistics& text, const Pruning& given) {
  const std::uint64_t min_df = text.pruning.min_df.value_or(1);
  if (text.common_words == 0 && !given.min_df && !given.min_df_proportion) {
    return fmt::format(
        "the vocabulary is empty: none of its {} words is in {} documents, so they may be codes "
        "and not text; check corpus.format and corpus.text_field",
        text.rare_words, min_df);
  }
  if (text.common_words == 0) {
    return fmt::format(
        "the vocabulary is empty: all {} words are too rare, being in under {} documents; lower "
        "preprocess.min_df",
        text.rare_words, min_df);
  }
  return fmt::format(
      "the vocabulary is empty: {} words are too rare and {} too common; raise "
      "preprocess.max_df{}",
      text.rare_words, text.common_words, text.rare_words > 0 ? " or lower preprocess.min_df" : "");
}

std::string why_no_tokens(const LoadReport& report, const Pruning& given) {
  if (report.documents == 0) return "the corpus has no documents; check the path";
  if (!report.text) return "the corpus has no words: every count is 0";
  const TextStatistics& text = *report.text;
  const std::uint64_t wanted = text.tokens - text.unwanted_tokens;
  const bool is_limited =
      given.min_df || given.max_df || given.min_df_proportion || given.max_df_documents;
  if (!report.fields.text.empty() &&
      (wanted == 0 || (!is_limited && wanted < 3 * report.documents))) {
    return fmt::format(
        "there is no text to train on: {} has {}; name the text with corpus.text_field or, if the "
        "table holds counts of words, set corpus.format to wide or long",
        quoted_list(report.fields.text),
        wanted == 0 ? "no words but stop words, numbers and short ones" : "only labels or codes");
  }
  if (wanted == 0 && !report.removals.empty()) {
    return fmt::format(
        "cleaning left no words, after it dropped {}; set preprocess.clean to false, or check "
        "preprocess.drop",
        std::ranges::max(report.removals, {}, &Removal::words).kind);
  }
  if (text.tokens == 0)
    return "the corpus has no words; check the path, corpus.format and corpus.text_field";
  if (wanted > 0) return why_pruned_away(text, given);
  return fmt::format(
      "the vocabulary is empty: all {} tokens are stop words, numbers or too short; check "
      "corpus.format, corpus.text_field, preprocess.stopwords and preprocess.min_length",
      text.tokens);
}

/// Topics are learned from the differences between documents. So the fewer there are, the sooner
/// their length counts as long.
bool are_few_and_long(std::uint64_t documents, std::uint64_t words) {
  return words / documents >= std::clamp<std::uint64_t>(20 * documents, 1000, 20'000);
}

}  // namespace

void refuse_empty(const Source& source, const Pruning& pruning, const LoadReport& report) {
  throw InputError(fmt::format("{}: {}", corpus_name(source), why_no_tokens(report, pruning)));
}

void log_documents(const Source& source, const LoadReport& report) {
  if (source.team->is_leader() && !report.first_text.empty())
    logger().info("first document: {}", printable(report.first_text));
  if (report.sources == 0) return;
  if (report.documents > report.sources) {
    logger().info("cut {} documents into {} passages of about {} words", report.sources,
                  report.documents, source.split);
  } else {
    logger().warn(
        "corpus.split cut nothing: no document is much longer than {} words; if each file is one "
        "text, set corpus.format to dir",
        source.split);
  }
}

void log_removals(const LoadReport& report) {
  std::uint64_t words = 0;
  for (const Removal& removal : report.removals) {
    words += removal.words;
    logger().info("dropped {}: {} words in {} documents{}", removal.kind, removal.words,
                  removal.documents,
                  removal.example.empty() ? "" : ", such as " + in_quotes(removal.example));
  }
  if (report.text && words > report.text->tokens) {
    logger().warn(
        "cleaning dropped over half of the words; to keep them, set preprocess.clean to false");
  }
}

void log_words(const Source& source, const LoadReport& report) {
  if (!report.text) return;
  const TextStatistics& text = *report.text;
  if (!text.phrases.empty())
    logger().info("joined {} phrases, {} times in all", text.phrases.size(), text.joined_tokens);
  logger().info(
      "{:.1f} MB of text, {} tokens: dropped {} stop words, numbers and short words, and "
      "{} tokens of {} rare and {} common words{}",
      static_cast<double>(text.bytes) / 1e6, text.tokens, text.unwanted_tokens,
      text.tokens - text.unwanted_tokens - text.joined_tokens - report.tokens, text.rare_words,
      text.common_words, text.too_common.empty() ? "" : " (" + quoted_list(text.too_common) + ")");
  if (source.split > 0 || !are_few_and_long(report.documents, text.tokens)) return;
  const bool may_be_lines = report.fields.text.empty() && !is_in_memory(source);
  logger().warn(
      "the corpus is {} long text{} of about {} words, which gives vague topics; set corpus.split "
      "to 500 or so, to train on passages{}",
      report.documents, report.documents == 1 ? "" : "s", text.tokens / report.documents,
      may_be_lines ? ", or corpus.format to lines if each line is a document" : "");
}

}  // namespace ldatrain::corpus
