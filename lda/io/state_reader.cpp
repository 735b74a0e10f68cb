#include "lda/io/state_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <optional>
#include <unordered_map>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/bytes/line_reader.hpp"

namespace ldatrain::lda {
namespace {

constexpr std::string_view kCure = "give a file from MALLET's --output-state, or a state.gz";
/// A state skips its empty documents. So many in a row mean a damaged number.
constexpr std::uint64_t kMostSkipped = 100'000;

void split(std::string_view line, std::vector<std::string_view>& fields) {
  fields.clear();
  for (auto field = corpus::take_field(line); !field.empty(); field = corpus::take_field(line)) {
    fields.push_back(field);
  }
}

class StateReader {
 public:
  explicit StateReader(const std::filesystem::path& path) : lines_(path) {}

  StoredState read() && {
    for (std::string_view line; lines_.next(line);) {
      split(line, fields_);
      if (fields_.empty()) continue;
      if (fields_[0].starts_with('#')) {
        read_heading();
      } else {
        read_token();
      }
    }
    if (state_.topics.empty()) fail("the state has no tokens");
    state_.corpus.offsets.push_back(state_.topics.size());
    state_.name = lines_.name();
    return std::move(state_);
  }

 private:
  [[noreturn]] void fail(std::string_view problem) const {
    lines_.fail(fmt::format("{}; {}", problem, kCure));
  }

  void read_heading() {
    if (!state_.topics.empty()) return;
    std::vector<double> values;
    for (const std::string_view field : std::span(fields_).subspan(1)) {
      if (field == ":") continue;
      // MALLET lets the alpha of an unused topic fall to nothing.
      const double value = corpus::parse_number<double>(field).value_or(-1);
      values.push_back(value >= 0 ? std::max(value, kMinPrior) : -1);
    }
    if (fields_[0].starts_with("#alpha")) state_.priors.alpha = values;
    if (fields_[0].starts_with("#beta") && values.size() == 1) state_.priors.beta = values[0];
  }

  /// A source may have spaces, so all else is counted from the right.
  void read_token() {
    if (state_.topics.empty() && !state_.priors.are_valid()) {
      fail(fmt::format(
          "lines '#alpha : ...', with 1 to {} values, and '#beta : ...' must come first",
          kMaxTopics));
    }
    const auto document = corpus::parse_number<std::uint64_t>(fields_.front());
    const auto topic = corpus::parse_number<std::uint32_t>(fields_.back());
    if (fields_.size() < 6 || !document || !topic) {
      fail("this is not 'doc source pos typeindex type topic'");
    }
    if (*topic >= state_.priors.alpha.size()) {
      fail(fmt::format("topic {} has no alpha; there are {}", *topic, state_.priors.alpha.size()));
    }
    Corpus& corpus = state_.corpus;
    if (*document > corpus.ids.size() + kMostSkipped + state_.topics.size() - skipped_ ||
        *document + 1 < corpus.ids.size()) {
      fail(fmt::format("document {} is out of order", *document));
    }
    while (corpus.ids.size() <= *document) {
      if (!corpus.ids.empty()) corpus.offsets.push_back(state_.topics.size());
      skipped_ += corpus.ids.size() < *document ? 1 : 0;
      corpus.ids.push_back(std::to_string(corpus.ids.size()));
      if (corpus.ids.size() > *document && fields_[1] != "NA")
        corpus.ids.back() = joined(1, word_field() - 2);
    }
    const auto [entry, is_new] = numbers_.try_emplace(
        joined(word_field(), fields_.size() - 1), static_cast<WordId>(corpus.vocabulary.size()));
    if (is_new) corpus.vocabulary.push_back(entry->first);
    corpus.words.push_back(entry->second);
    state_.topics.push_back(static_cast<Topic>(*topic));
  }

  /// The word follows the last two numbers in a row, and may have spaces too.
  std::size_t word_field() const {
    const auto is_number = [&](std::size_t i) {
      return corpus::parse_number<std::uint64_t>(fields_[i]).has_value();
    };
    if (fields_[1] == "NA" && is_number(2) && is_number(3)) return 4;
    for (std::size_t i = fields_.size() - 2; i >= 4; --i) {
      if (is_number(i - 1) && is_number(i - 2)) return i;
    }
    fail("this is not 'doc source pos typeindex type topic'");
  }

  std::string joined(std::size_t first, std::size_t end) const {
    return {fields_[first].begin(), fields_[end - 1].end()};
  }

  corpus::LineReader lines_;
  std::vector<std::string_view> fields_;
  std::unordered_map<std::string, WordId> numbers_;
  std::uint64_t skipped_ = 0;
  StoredState state_;
};

}  // namespace

StoredState read_state(const std::filesystem::path& path) { return StateReader(path).read(); }

std::vector<Token> match_state(const StoredState& state, const Corpus& corpus, std::uint64_t seed) {
  constexpr WordId kUnknown = ~WordId{0};
  std::unordered_map<std::string_view, WordId> ours;
  for (WordId w = 0; w < corpus.vocabulary.size(); ++w) ours.emplace(corpus.vocabulary[w], w);
  std::vector<WordId> translated;
  for (const std::string& word : state.corpus.vocabulary) {
    const auto found = ours.find(word);
    translated.push_back(found == ours.end() ? kUnknown : found->second);
  }
  std::vector<Topic> elsewhere(corpus.vocabulary.size());
  for (WordId w = 0; w < elsewhere.size(); ++w) {
    elsewhere[w] =
        first_token(seed, w, static_cast<std::uint32_t>(state.priors.alpha.size())).topic;
  }
  for (std::uint64_t i = 0; i < state.topics.size(); ++i) {
    if (const WordId w = translated[state.corpus.words[i]]; w != kUnknown)
      elsewhere[w] = state.topics[i];
  }

  std::vector<Token> tokens;
  tokens.reserve(corpus.tokens());
  std::uint64_t matched = 0;
  for (std::size_t d = 0; d < corpus.documents(); ++d) {
    std::unordered_map<WordId, std::vector<Topic>> waiting;  // the first is last
    if (d < state.corpus.documents()) {
      for (std::uint64_t i = state.corpus.offsets[d + 1]; i-- > state.corpus.offsets[d];) {
        waiting[translated[state.corpus.words[i]]].push_back(state.topics[i]);
      }
    }
    for (const WordId word : corpus.document(d)) {
      std::vector<Topic>& topics = waiting[word];
      tokens.push_back(settled_token(topics.empty() ? elsewhere[word] : topics.back()));
      if (topics.empty()) continue;
      topics.pop_back();
      ++matched;
    }
  }
  if (2 * matched < corpus.tokens()) {
    throw corpus::InputError(fmt::format(
        "{}: it has only {} of the corpus's {} tokens; give the same documents in the same order, "
        "or leave out corpus.path to train on the state's own tokens",
        state.name, matched, corpus.tokens()));
  }
  logger().log(matched < corpus.tokens() ? spdlog::level::warn : spdlog::level::info,
               "{} gives topics to {} of {} tokens", state.name, matched, corpus.tokens());
  return tokens;
}

}  // namespace ldatrain::lda
