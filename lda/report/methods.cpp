#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "lda/report/pages.hpp"
#include "lda/report/report.hpp"

namespace ldatrain::lda {
namespace {

/// As in 12,345.
std::string with_commas(std::uint64_t number) {
  std::string text = std::to_string(number);
  for (std::size_t at = text.size(); at > 3; at -= 3) text.insert(at - 3, 1, ',');
  return text;
}

std::string in_prose(std::vector<std::string> items) {
  const std::string last = std::move(items.back());
  items.pop_back();
  return items.empty() ? last : fmt::format("{} and {}", fmt::join(items, ", "), last);
}

std::string corpus_sentences(const Model& model, const RunSettings& settings) {
  const std::vector<std::uint64_t> totals = model.word_topic.word_totals();
  std::string text = fmt::format(
      "The model was fitted to {} {}, with {} tokens of {} distinct words after preprocessing.",
      with_commas(model.documents),
      settings.split > 0 ? fmt::format("passages of about {} words", settings.split) : "documents",
      with_commas(std::accumulate(totals.begin(), totals.end(), std::uint64_t{0})),
      with_commas(model.word_topic.used_words()));
  if (settings.holdout > 0) {
    text += fmt::format(" Another {:.3g}% of the corpus was held out for evaluation.",
                        100 * settings.holdout);
  }
  if (!model.earlier_tokens.empty()) {
    text += " It is an earlier model that was updated with new documents";
    text += settings.fade > 0
                ? fmt::format(", with the earlier counts reduced by {:.3g}%.", 100 * settings.fade)
                : ".";
  }
  return text;
}

std::string preprocessing_sentences(const corpus::WordRules& rules, const RunSettings& settings) {
  if (!settings.min_df) return "";  // counts are taken as they are
  std::vector<std::string> steps = {rules.tokenizer == corpus::TokenizerKind::kUnicode
                                        ? "split into words by Unicode's rules"
                                        : "split at white space"};
  if (rules.strip) steps.insert(steps.begin(), "stripped of markup and addresses");
  if (rules.lowercase) steps.emplace_back("lower-cased");
  if (!rules.stem.empty()) steps.push_back(fmt::format("stemmed with Snowball ({})", rules.stem));
  std::string text = fmt::format(" Text was {}.", in_prose(steps));
  if (!rules.phrases.empty())
    text += fmt::format(" {} frequent pairs were joined as phrases.",
                        with_commas(rules.phrases.size()));

  std::vector<std::string> removed;
  if (!rules.stopwords.empty())
    removed.push_back(
        fmt::format("stop words (a list of {})", with_commas(rules.stopwords.size())));
  if (rules.tokenizer == corpus::TokenizerKind::kUnicode) removed.emplace_back("numbers");
  if (rules.min_length > 1)
    removed.push_back(fmt::format("words of fewer than {} characters", rules.min_length));
  if (*settings.min_df > 1)
    removed.push_back(fmt::format("words in fewer than {} documents", *settings.min_df));
  if (settings.max_df < 1)
    removed.push_back(fmt::format("words in over {:.3g}% of the documents", 100 * settings.max_df));
  return removed.empty() ? text : text + fmt::format(" We removed {}.", in_prose(removed));
}

std::string training_sentences(const Study& study) {
  const Model& model = study.model;
  const std::size_t trained = study.settings ? study.settings->topics : model.topics();
  std::string text = fmt::format(
      " We fitted latent Dirichlet allocation (Blei, Ng and Jordan 2003) with {} topics by "
      "collapsed Gibbs sampling, using ldatrain {}",
      trained, version());
  if (!study.history.empty())
    text += fmt::format(", for {} iterations", with_commas(study.history.back().iteration));
  if (study.settings && study.settings->runs == 1)
    text += fmt::format(" with seed {}", study.settings->seed);
  text += model.samples() > 1
              ? fmt::format("; the estimates are means over {} samples.", model.samples())
              : ".";
  const char* how = "";
  if (study.settings) how = study.settings->learns_priors ? " learned from the data:" : " fixed at";
  const std::vector<double>& alpha = model.priors.alpha;
  return text + fmt::format(" The priors were{} α = {:.3g} in sum over the topics, and β = {:.3g}.",
                            how, std::accumulate(alpha.begin(), alpha.end(), 0.0),
                            model.priors.beta);
}

std::string choice_sentences(const Model& model, const RunSettings& settings) {
  std::string text;
  if (settings.seeded_topics > 0)
    text += fmt::format(" Seed words steered {} of the topics.", settings.seeded_topics);
  if (settings.was_chosen) {
    text +=
        " The number of topics was the one with the highest product of held-out fit, squared "
        "stability between two seeds, and one plus coherence (NPMI).";
  }
  if (settings.runs > 1) {
    text += fmt::format(
        " Of {} runs, with seeds {} to {}, we kept the one most similar to the others; a topic's "
        "stability is its mean Bhattacharyya coefficient with its one-to-one matches in those.",
        settings.runs, settings.seed, settings.seed + settings.runs - 1);
  }
  if (settings.topics > model.topics())
    text += fmt::format(" The topics were then merged into {}.", model.topics());
  return text;
}

}  // namespace

std::string methods_paragraph(const Study& study) {
  const RunSettings settings = study.settings.value_or(RunSettings());
  return corpus_sentences(study.model, settings) +
         preprocessing_sentences(study.model.rules, settings) + training_sentences(study) +
         choice_sentences(study.model, settings);
}

}  // namespace ldatrain::lda
