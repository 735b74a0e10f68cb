#include "lda/eval/evaluation.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "corpus/base/error.hpp"
#include "lda/io/json.hpp"
#include "lda/io/tables.hpp"
#include "lda/io/text.hpp"

namespace ldatrain::lda {
namespace {

Json evaluated_topic_json(const Model& model, const Evaluation& all, std::size_t k) {
  const Diagnosis& diagnosis = all.diagnoses[k];
  const bool alone = diagnosis.neighbors.empty();
  Json flags = Json::array();
  for (const TopicFlag flag : diagnosis.flags) flags.push_back(name_of_flag(flag));
  Json words = Json::array();
  for (const RankedWord w : all.topics[k].words) words.push_back(model.vocabulary[w.word]);
  return {{"topic", k},
          {"name", name_of_topic(model, k)},
          {"share", with_digits(all.topics[k].share)},
          {"umass", with_digits(all.umass[k])},
          {"npmi", with_digits(all.npmi[k])},
          {"c_v", with_digits(all.c_v[k])},
          {"stability", with_digits(stability_of_topic(model, k))},
          {"generality", with_digits(diagnosis.generality)},
          {"nearest", alone ? Json() : Json(diagnosis.neighbors.front().topic)},
          {"similarity", alone ? Json() : with_digits(diagnosis.neighbors.front().similarity, 6)},
          {"flags", std::move(flags)},
          {"words", std::move(words)}};
}

}  // namespace

std::string joined_flags(const Diagnosis& diagnosis, bool readable) {
  std::vector<std::string> names;
  for (const TopicFlag flag : diagnosis.flags) {
    names.emplace_back(name_of_flag(flag));
    if (readable && flag == TopicFlag::kDuplicate) {
      names.back() += fmt::format(" of {}", diagnosis.neighbors.front().topic);
    }
  }
  return fmt::to_string(fmt::join(names, readable ? ", " : " "));
}

Evaluation evaluate(const Model& model, const Corpus* corpus, std::size_t words, int threads) {
  const std::vector<TopicSummary> topics = summarize_topics(model, words, threads);
  const auto scores = [&](Coherence measure) {
    return corpus != nullptr ? coherence(topics, *corpus, measure, threads) : Scores(topics.size());
  };
  const Scores standard = standard_npmi(model, corpus, threads);
  return {topics, scores(Coherence::kUMass),
          words == kCoherenceWords ? standard : scores(Coherence::kNpmi), scores(Coherence::kCv),
          diagnose(model, standard, threads)};
}

std::string describe_evaluation(const Model& model, const Evaluation& evaluation) {
  std::string text = "topic   share    UMass    NPMI    C_v  words\n";
  const auto columns = [](auto umass, auto npmi, auto c_v) {
    return fmt::format("{:>7}  {:>6}  {:>5}", decimal(umass, 2, "-"), decimal(npmi, 3, "-"),
                       decimal(c_v, 3, "-"));
  };
  for (std::size_t k = 0; k < model.topics(); ++k) {
    std::string words = joined_words(model, evaluation.topics[k]);
    if (const auto name = name_of_topic(model, k); !name.empty()) {
      words = fmt::format("{}: {}", name, words);
    }
    if (!evaluation.diagnoses[k].flags.empty()) {
      words += fmt::format("  [{}]", joined_flags(evaluation.diagnoses[k], true));
    }
    text += fmt::format("{:5}  {:5.1f}%  {}  {}\n", k, 100 * evaluation.topics[k].share,
                        columns(evaluation.umass[k], evaluation.npmi[k], evaluation.c_v[k]),
                        corpus::printable(words));
  }
  text += fmt::format(" mean          {}\n\nflagged topics: {} of {}\n",
                      columns(mean_score(evaluation.umass), mean_score(evaluation.npmi),
                              mean_score(evaluation.c_v)),
                      count_flagged(evaluation.diagnoses), model.topics());
  if (evaluation.perplexity) {
    text += fmt::format("held-out perplexity: {:.1f}\n", *evaluation.perplexity);
  }
  return text;
}

std::string evaluation_table(const Model& model, const Evaluation& evaluation) {
  std::string table =
      "topic\tname\tshare\tumass\tnpmi\tc_v\tgenerality\tnearest\tsimilarity\tflags\twords\n";
  for (std::size_t k = 0; k < model.topics(); ++k) {
    const Diagnosis& diagnosis = evaluation.diagnoses[k];
    const std::vector<Neighbor>& near = diagnosis.neighbors;
    table += fmt::format(
        "{}\t{}\t{:.6g}\t{}\t{}\t{}\t{:.6f}\t{}\t{}\t{}\n", k, text_cell(name_of_topic(model, k)),
        evaluation.topics[k].share, decimal(evaluation.umass[k], 6, ""),
        decimal(evaluation.npmi[k], 6, ""), decimal(evaluation.c_v[k], 6, ""), diagnosis.generality,
        near.empty() ? "\t" : fmt::format("{}\t{:.6f}", near[0].topic, near[0].similarity),
        joined_flags(diagnosis, false), text_cell(joined_words(model, evaluation.topics[k])));
  }
  return table;
}

std::string evaluation_json(const Model& model, const Evaluation& evaluation) {
  Json topics = Json::array();
  for (std::size_t k = 0; k < model.topics(); ++k) {
    topics.push_back(evaluated_topic_json(model, evaluation, k));
  }
  return json_text({{"perplexity", with_digits(evaluation.perplexity, 10)},
                    {"umass", with_digits(mean_score(evaluation.umass))},
                    {"npmi", with_digits(mean_score(evaluation.npmi))},
                    {"c_v", with_digits(mean_score(evaluation.c_v))},
                    {"flagged_topics", count_flagged(evaluation.diagnoses)},
                    {"topics", std::move(topics)}}) +
         '\n';
}

}  // namespace ldatrain::lda
