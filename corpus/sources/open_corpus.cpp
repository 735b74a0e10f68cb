#include "corpus/sources/open_corpus.hpp"

#include <algorithm>
#include <unordered_set>

#include "corpus/base/log.hpp"
#include "corpus/formats/format_table.hpp"
#include "corpus/sources/document_stream.hpp"
#include "corpus/sources/note_taker.hpp"
#include "corpus/text/cleaning.hpp"

namespace ldatrain::corpus {
namespace {

std::vector<InputFile> files_of(const Source& source) {
  if (is_in_memory(source)) return {};
  std::vector<InputFile> files = list_inputs(source);
  if (files.empty()) throw InputError("no corpus is given; set corpus.path, or pass --input");
  const auto stream = std::ranges::find_if(files, is_stream);
  if (source.team->size() > 1 && stream != files.end()) {
    throw InputError(fmt::format(
        "{}: several processes cannot share a stream; save the corpus to a file that all can read",
        display_name(stream->path)));
  }
  return files;
}

}  // namespace

OpenCorpus open_corpus(const Source& source) {
  OpenCorpus open{files_of(source), std::nullopt};
  // Only its content tells whether a table holds counts.
  const Format named = open.files.empty() ? Format::kLines : open.files.front().format;
  if (named == Format::kAuto || named == Format::kCsv || named == Format::kTsv || is_counted(named))
    open.first = open_input(open.files.front(), source);
  const Format format = open.first ? open.first->format : named;
  open.has_counts = is_counted(format);
  if (open.has_counts && source.split > 0) {
    throw InputError(
        fmt::format("{}: corpus.split is for raw text, and these are word counts ({}), which have "
                    "no order to cut by; leave corpus.split at 0",
                    display_name(open.files.front().path), format_info(format).name));
  }
  if (!open.has_counts && !source.vocabulary.empty())
    logger().warn("corpus.vocabulary is ignored: it is for formats that hold word ids");
  return open;
}

WordRules rules_for_vocabulary(WordRules rules, const std::vector<std::string>& vocabulary) {
  std::unordered_set<std::string> unknown(rules.stopwords.begin(), rules.stopwords.end());
  for (const std::string& word : vocabulary) unknown.erase(word);
  std::erase_if(rules.stopwords, [&](const std::string& word) { return !unknown.contains(word); });
  return rules;
}

std::string first_words(std::string_view text, const WordRules& rules) {
  constexpr std::size_t kBytes = 100;
  const std::string start = opening(clean_start(text, 10 * kBytes, rules), kBytes + 20);
  return start.size() > kBytes ? opening(start, kBytes) + "..." : start;
}

void warn_of_unknown_words(std::uint64_t tokens, std::uint64_t known_tokens) {
  if (known_tokens == tokens) return;
  logger().warn("{} of {} tokens are not in the model's vocabulary, and are ignored",
                tokens - known_tokens, tokens);
}

}  // namespace ldatrain::corpus
