#include "lda/model/editing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"

namespace ldatrain::lda {
namespace {

void require_topic(std::uint64_t topic, std::size_t topics, std::string_view use) {
  if (topic < topics) return;
  throw corpus::InputError(fmt::format("there is no topic {} to {}; the model has topics 0 to {}",
                                       topic, use, topics - 1));
}

void merge_in_documents(DocumentTopics& documents, std::span<const Topic> numbers) {
  std::vector<std::uint64_t> places(numbers.size());  // from 1, of each topic's last entry
  std::uint64_t kept = 0;
  for (std::uint64_t d = 0, i = 0; d < documents.documents(); documents.offsets[++d] = kept) {
    for (const std::uint64_t start = kept; i < documents.offsets[d + 1]; ++i) {
      const Topic topic = numbers[documents.topics[i]];
      if (places[topic] > start) {
        documents.tokens[places[topic] - 1] += documents.tokens[i];
        continue;
      }
      documents.topics[kept] = topic;
      documents.tokens[kept] = documents.tokens[i];
      places[topic] = ++kept;
    }
  }
  documents.topics.resize(kept);
  documents.tokens.resize(kept);
}

std::vector<std::string> names_after(const Model& model, const Edits& edits,
                                     std::span<const Topic> numbers, std::size_t topics) {
  std::vector<std::string> names(topics);
  for (std::size_t k = 0; k < model.topic_names.size(); ++k) {
    if (names[numbers[k]].empty()) names[numbers[k]] = model.topic_names[k];
  }
  for (const auto& [topic, name] : edits.names) {
    require_topic(topic, numbers.size(), "name");
    for (std::size_t at = 0; at < name.size();) {
      if (corpus::next_code_point(name, at) >= 0) continue;
      throw corpus::InputError(fmt::format("the name {} of topic {} is not UTF-8; type it again",
                                           corpus::in_quotes(name), topic));
    }
    names[numbers[topic]] = name;
  }
  while (!names.empty() && names.back().empty()) names.pop_back();
  return names;
}

}  // namespace

std::vector<Topic> numbers_after(const Edits& edits, std::size_t topics) {
  std::vector<Topic> lowest(topics);  // of each topic's group
  std::iota(lowest.begin(), lowest.end(), 0);
  for (const std::vector<std::uint64_t>& group : edits.merges) {
    for (const std::uint64_t topic : group) require_topic(topic, topics, "merge");
    if (group.empty() || std::ranges::min(group) == std::ranges::max(group))
      throw corpus::InputError("a merge needs two or more different topics, as in 3,7");
    for (const std::uint64_t topic : group) {
      const auto [low, high] = std::minmax({lowest[topic], lowest[group.front()]});
      std::ranges::replace(lowest, high, low);
    }
  }
  std::vector<Topic> numbers(topics);
  Topic next = 0;
  for (std::size_t k = 0; k < topics; ++k)
    numbers[k] = lowest[k] == k ? next++ : numbers[lowest[k]];
  return numbers;
}

Study edited(Study study, const Edits& edits) {
  Model& model = study.model;
  const std::vector<Topic> numbers = numbers_after(edits, model.topics());
  const std::size_t topics = std::ranges::max(numbers) + std::size_t{1};
  model.topic_names = names_after(model, edits, numbers, topics);
  if (study.settings) study.settings->was_edited = true;
  if (topics == numbers.size()) return study;

  std::vector<double> alpha(topics);
  std::vector<std::optional<double>> stability(model.stability.empty() ? 0 : topics);
  for (std::size_t k = 0; k < numbers.size(); ++k) {
    double& sum = alpha[numbers[k]];
    if (!stability.empty()) stability[numbers[k]] = sum == 0 ? model.stability[k] : std::nullopt;
    sum = std::min(sum + model.priors.alpha[k], kMaxPrior);
  }
  model.priors.alpha = std::move(alpha);
  if (OwnAlpha& own = model.priors.own; own.applies() && own.merged_into.empty()) {
    own.merged_into = numbers;
  } else {
    for (Topic& topic : own.merged_into) topic = numbers[topic];
  }
  if (!model.suggested_names.empty()) {
    std::vector<std::string> suggested(topics);
    for (std::size_t k = numbers.size(); k-- > 0;) suggested[numbers[k]] = model.suggested_names[k];
    model.suggested_names = std::move(suggested);
  }
  model.stability = std::move(stability);
  model.word_topic = model.word_topic.renumbered(numbers);
  model.mean.sums = model.mean.sums.renumbered(numbers);
  merge_in_documents(study.documents, numbers);
  return study;
}

}  // namespace ldatrain::lda
