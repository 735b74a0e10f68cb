#include "lda/findings/intrusion.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <functional>
#include <list>
#include <numeric>
#include <set>

#include "alias/random.hpp"
#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "corpus/bytes/byte_stream.hpp"
#include "lda/io/binary.hpp"
#include "lda/io/output_file.hpp"
#include "lda/io/tables.hpp"

namespace ldatrain::lda {
namespace {

constexpr std::size_t kOwnWords = 5;
constexpr std::size_t kOwnTopics = 3;
constexpr std::size_t kWordsOfChoice = 8;
constexpr std::size_t kMostDocuments = 50;

struct IntrusionSheets {
  ResultTable words;
  ResultTable topics;
  ResultTable key;
};

class SheetMaker {
 public:
  SheetMaker(const Study& study, std::uint64_t seed)
      : study_(study), topics_(summarize_topics(study.model, kWordsOfChoice)), random_(seed) {}

  IntrusionSheets make() && {
    for (const std::size_t k : shuffled(topics_.size())) add_word_item(k);
    if (study_.notes && !study_.notes->excerpts.empty() && topics_.size() > kOwnTopics) {
      for (const std::size_t d : shuffled(study_.documents.documents())) {
        if (sheets_.topics.rows.size() < kMostDocuments) add_topic_item(d);
      }
    }
    return std::move(sheets_);
  }

 private:
  std::size_t draw(std::size_t count) {
    return alias::below(random_.bits(draws_++), static_cast<std::uint32_t>(count));
  }

  std::vector<std::size_t> shuffled(std::size_t count) {
    std::vector<std::size_t> order(count);
    std::iota(order.begin(), order.end(), 0);
    for (std::size_t i = count; i > 1; --i) std::swap(order[i - 1], order[draw(i)]);
    return order;
  }

  /// The intruder is the last of `choices`.
  void add_item(ResultTable& sheet, char letter, std::size_t topic,
                std::vector<ResultTable::Cell> start, const std::vector<std::string>& choices) {
    // The name ends in a hash of the choices, so that another sheet's key cannot score it.
    const std::string item = fmt::format(
        "{}{}-{:04x}", letter, sheet.rows.size() + 1,
        checksum_of(fmt::format("{} {}", fmt::join(choices, " "), random_.bits(draws_++))) &
            0xffffU);
    start.emplace(start.begin(), item);
    const std::vector<std::size_t> order = shuffled(choices.size());
    for (const std::size_t choice : order) start.emplace_back(choices[choice]);
    start.emplace_back("");
    sheet.rows.push_back(std::move(start));
    const std::int64_t place = std::ranges::max_element(order) - order.begin();
    sheets_.key.rows.push_back({item, static_cast<std::int64_t>(topic), place + 1, choices.back()});
  }

  /// The intruder is a top word of another topic, and has at most a trace in this one.
  void add_word_item(std::size_t k) {
    constexpr double kTrace = 0.02;
    const std::vector<RankedWord>& own = topics_[k].words;
    if (own.size() < kOwnWords) return;
    const double trace = kTrace * count_in(own[kOwnWords - 1].word, k);
    for (const std::size_t other : shuffled(topics_.size())) {
      for (const std::size_t rank : shuffled(std::min(topics_[other].words.size(), kOwnWords))) {
        const WordId intruder = topics_[other].words[rank].word;
        if (count_in(intruder, k) > trace) continue;
        std::vector<std::string> choices;
        for (const RankedWord& ranked : std::span(own).first(kOwnWords))
          choices.push_back(study_.model.vocabulary[ranked.word]);
        choices.push_back(study_.model.vocabulary[intruder]);
        add_item(sheets_.words, 'w', k, {}, choices);
        return;
      }
    }
  }

  double count_in(WordId word, std::size_t topic) const {
    const WordTopicCounts& counts = study_.model.summed_counts();
    for (std::uint64_t i = counts.offsets[word]; i < counts.offsets[word + 1]; ++i) {
      if (counts.topics[i] == topic) return counts.counts[i];
    }
    return 0;
  }

  /// The intruder is from the less likely half of the document's topics.
  void add_topic_item(std::size_t d) {
    constexpr double kLeastTokens = 1;
    std::vector<TopicAmount> amounts = study_.documents.amounts(d);
    std::ranges::stable_sort(amounts, std::greater(), &TopicAmount::tokens);
    const std::string& excerpt = study_.notes->excerpts[d];
    if (excerpt.empty() || amounts.size() < kOwnTopics ||
        amounts[kOwnTopics - 1].tokens < kLeastTokens)
      return;
    std::set<std::size_t> likely;
    for (const TopicAmount& amount : amounts) {
      if (likely.size() < std::max(kOwnTopics, topics_.size() / 2)) likely.insert(amount.topic);
    }
    std::vector<std::string> choices;
    for (const TopicAmount& amount : std::span(amounts).first(kOwnTopics))
      choices.push_back(joined_words(study_.model, topics_[amount.topic]));
    for (const std::size_t other : shuffled(topics_.size())) {
      if (likely.contains(other) || topics_[other].words.empty()) continue;
      choices.push_back(joined_words(study_.model, topics_[other]));
      const auto longer = study_.notes->long_excerpts.find(d);
      add_item(sheets_.topics, 't', amounts.front().topic,
               {study_.documents.ids[d],
                longer == study_.notes->long_excerpts.end() ? excerpt : longer->second},
               choices);
      return;
    }
  }

  const Study& study_;
  std::vector<TopicSummary> topics_;
  alias::Random random_;
  std::uint32_t draws_ = 0;
  IntrusionSheets sheets_{{{"item", "1", "2", "3", "4", "5", "6", "answer"}},
                          {{"item", "id", "text", "1", "2", "3", "4", "answer"}},
                          {{"item", "topic", "intruder", "text"}}};
};

}  // namespace

void write_intrusion_sheets(const Study& study, std::uint64_t seed,
                            const std::filesystem::path& folder) {
  namespace fs = std::filesystem;
  const std::array paths = {folder / "words.tsv", folder / "topics.tsv", folder / "key.tsv"};
  for (const fs::path& path : paths) {
    if (std::error_code absent; !fs::exists(path, absent)) continue;
    throw corpus::InputError(fmt::format("{} exists, and may hold answers; name another folder",
                                         corpus::display_name(path)));
  }
  const IntrusionSheets sheets = SheetMaker(study, seed).make();
  if (sheets.key.rows.empty())
    throw corpus::InputError("no topic has five words and an intruder; train with more topics");
  std::error_code ignored;  // opening a file then names the cause
  fs::create_directories(folder, ignored);
  const std::array tables = {&sheets.words, &sheets.topics, &sheets.key};
  std::list<OutputFile> files;
  for (std::size_t i = 0; i < paths.size(); ++i) {
    if (tables[i]->rows.empty()) continue;
    files.emplace_back(paths[i]).write(tab_separated(*tables[i]));
  }
  for (OutputFile& file : files) file.commit();
  if (sheets.topics.rows.empty())
    logger().warn("there is no sheet of topics, which needs excerpts and four or more topics");
  logger().info("the sheets are in {}; keep key.tsv from the readers",
                corpus::display_name(folder));
}

}  // namespace ldatrain::lda
