#include "lda/job/label_ranks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "corpus/base/error.hpp"
#include "lda/io/tables.hpp"
#include "lda/io/text.hpp"

namespace ldatrain::lda {

std::vector<Topic> label_topics(const Model& model) {
  const OwnAlpha& own = model.priors.own;
  if (own.labels == 0)
    throw corpus::InputError("the model has no labels to rank; train it with model.labels");
  std::set<Topic> topics;
  for (std::uint32_t k = 0; k < own.labels; ++k)
    topics.insert(own.merged_into.empty() ? static_cast<Topic>(k) : own.merged_into[k]);
  return {topics.begin(), topics.end()};
}

std::string label_ranks(const Model& model, const DocumentTopics& documents, std::size_t count) {
  std::vector<Topic> topics = label_topics(model);
  const std::span<Topic> best = std::span(topics).first(std::min(count, topics.size()));
  std::vector<double> shares(model.topics());
  std::string rows;
  for (std::size_t d = 0; d < documents.documents(); ++d) {
    documents.shares(d, model.priors, shares);
    std::ranges::partial_sort(topics, topics.begin() + std::ssize(best), {},
                              [&](Topic k) { return std::pair(-shares[k], k); });
    std::vector<std::string_view> names;
    std::vector<double> values;
    for (const Topic k : best) {
      names.push_back(name_of_topic(model, k));
      values.push_back(shares[k]);
    }
    rows += fmt::format("{}\t{}\t{:.6g}\n", text_cell(documents.ids[d]),
                        text_cell(fmt::to_string(fmt::join(names, ";"))), fmt::join(values, ";"));
  }
  return rows;
}

}  // namespace ldatrain::lda
