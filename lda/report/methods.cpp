#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "corpus/text/languages.hpp"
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
  if (!settings.trains_on_copies)
    text += " Exact and near copies of earlier documents were left out of the fit.";
  return text;
}

/// Names the built-in lists that are among `words`.
std::string stop_list_name(const std::vector<std::string>& words, bool has_further_language) {
  const std::set<std::string_view> given(words.begin(), words.end());
  std::set<std::string> explained;
  std::size_t unspelt = 0;
  std::vector<std::string> names;
  for (const corpus::Language& language : corpus::languages()) {
    std::vector<std::string> list = corpus::stopwords_of(language);
    const std::size_t all = list.size();
    // A model has a few of them in another spelling.
    std::erase_if(list, [&](const std::string& word) { return !given.contains(word); });
    if (10 * list.size() < 9 * all) continue;
    names.emplace_back(language.name);
    explained.insert(list.begin(), list.end());
    unspelt += all - list.size();
  }
  const char* additions = has_further_language ? ", with additions" : ", with our own additions";
  const std::string size = with_commas(words.size());
  if (names.empty()) return fmt::format("our own list of {}", size);
  return fmt::format("a list of {}: ldatrain's for {}{}", size, in_prose(names),
                     explained.size() + unspelt >= words.size() ? "" : additions);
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
  bool has_further_language = false;
  for (const corpus::Removal& removal : settings.removals) {
    has_further_language |= removal.kind.starts_with("stop words");
    removed.push_back(removal.kind.starts_with("matches")
                          ? fmt::format("the matches of {}", fmt::join(rules.drop, " and "))
                          : removal.kind);
  }
  if (!rules.stopwords.empty()) {
    removed.push_back(
        fmt::format("stop words ({})", stop_list_name(rules.stopwords, has_further_language)));
  }
  if (rules.tokenizer == corpus::TokenizerKind::kUnicode) removed.emplace_back("numbers");
  if (rules.min_length > 1)
    removed.push_back(fmt::format("words of fewer than {} characters", rules.min_length));
  if (*settings.min_df > 1)
    removed.push_back(fmt::format("words in fewer than {} documents", *settings.min_df));
  if (settings.max_df < 1)
    removed.push_back(fmt::format("words in over {:.3g}% of the documents", 100 * settings.max_df));
  return removed.empty() ? text : text + fmt::format(" We removed {}.", in_prose(removed));
}

std::string training_sentences(const Study& study, const RunSettings& settings) {
  const Model& model = study.model;
  const bool is_known = settings.topics > 0;
  const bool is_first_fit = model.earlier_tokens.empty();
  std::string text = fmt::format(
      " We fitted latent Dirichlet allocation (Blei, Ng and Jordan 2003) with {} topics by "
      "collapsed Gibbs sampling, using ldatrain {}",
      is_known ? settings.topics : model.topics(),
      settings.version.empty() ? version() : settings.version);
  std::uint32_t iterations = settings.iterations;
  if (iterations == 0 && is_first_fit && !study.history.empty())
    iterations = study.history.back().iteration;
  if (iterations > 0) text += fmt::format(", for {} iterations", with_commas(iterations));
  if (is_known && settings.runs == 1) text += fmt::format(" with seed {}", settings.seed);
  const std::uint32_t samples =
      settings.samples == 0 && is_first_fit ? model.samples() : settings.samples;
  text += samples > 1 ? fmt::format("; the estimates are means over {} samples.", samples) : ".";
  if (settings.searches) {
    text +=
        " The sampler began with a search among more topics, and merged the most similar of "
        "those step by step.";
  }
  if (settings.em_steps > 0)
    text += fmt::format(" The sampler began from a fit by {} steps of EM.", settings.em_steps);
  if (settings.starts_from_state) text += " The sampler began from a stored state.";
  const char* how = "";
  if (is_known) how = settings.learns_priors ? " learned from the data:" : " fixed at";
  if (model.priors.own.labels > 0) how = "";  // only beta is learned
  const std::vector<double>& alpha = model.priors.alpha;
  return text + fmt::format(" The priors were{} α = {:.3g} in sum over the topics, and β = {:.3g}.",
                            how, std::accumulate(alpha.begin(), alpha.end(), 0.0),
                            model.priors.beta);
}

std::string prior_sentence(const Model& model, const RunSettings& settings) {
  const OwnAlpha& own = model.priors.own;
  if (!own.coefficients.empty()) {
    return fmt::format(
        " Each document's α was a log-linear function of {}, fitted by Dirichlet-multinomial "
        "regression (Mimno and McCallum 2008) with a normal prior of learned variance on the "
        "coefficients; the α above is that of a document with no values.",
        model.covariates.formula);
  }
  if (own.labels == 0) return "";
  return fmt::format(
      " Each of {} labels{} had a topic, and a labelled document could use only its own labels' "
      "topics, with α = {} each{} (labelled LDA; Ramage et al. 2009).",
      with_commas(own.labels), settings.labels.empty() ? "" : " in the column " + settings.labels,
      kLabelAlpha, settings.topics > own.labels ? ", and the free ones" : "");
}

std::string update_sentence(const Model& model, const RunSettings& settings) {
  if (model.earlier_tokens.empty()) return "";
  std::uint64_t documents = 0;
  std::set<double> fades;
  for (const UpdateRecord& update : settings.updates) {
    documents += update.documents;
    fades.insert(100 * update.fade);
  }
  const std::size_t times = settings.updates.size();
  std::string text = " The model was updated with new documents";
  if (settings.topics > 0 && documents > 0 && documents < model.documents) {
    text = fmt::format(
        " That fit had {} of the documents, and the model was updated with the other {} in {}",
        with_commas(model.documents - documents), with_commas(documents),
        times == 1 ? "one step" : fmt::format("{} steps", times));
  }
  if (fades.empty() || *fades.rbegin() == 0) return text + ".";
  return text + fmt::format(", with the earlier counts reduced by {}{:.3g}%{}.",
                            fades.size() > 1 ? "up to " : "", *fades.rbegin(),
                            times > 1 ? " each time" : "");
}

std::string choice_sentences(const Model& model, const RunSettings& settings) {
  std::string text;
  if (settings.seeded_topics > 0) {
    std::vector<std::string_view> groups;
    groups.reserve(settings.seed_words.size());
    for (const std::string_view group : settings.seed_words)
      groups.push_back(group.substr(group.starts_with(": ") ? 2 : 0));
    text += fmt::format(" Seed words steered {} of the topics", settings.seeded_topics);
    text += groups.empty() ? "." : fmt::format(" ({}).", fmt::join(groups, "; "));
  }
  if (settings.was_chosen) {
    text +=
        " The number of topics was chosen by the product of held-out fit, squared "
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
         preprocessing_sentences(study.model.rules, settings) +
         training_sentences(study, settings) + prior_sentence(study.model, settings) +
         choice_sentences(study.model, settings) + update_sentence(study.model, settings);
}

}  // namespace ldatrain::lda
