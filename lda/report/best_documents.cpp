#include "lda/report/page_data.hpp"

#include <algorithm>
#include <numeric>

#include "corpus/base/missing.hpp"
#include "corpus/base/parallel.hpp"
#include "lda/report/colored_text.hpp"

namespace ldatrain::lda {
namespace {

/// Added to a document's length when ranking, or the shortest documents would always win.
constexpr double kLengthHandicap = 25;
constexpr std::size_t kDocumentsOfPage = 4000;
constexpr std::size_t kShownFields = 4;
constexpr std::size_t kFieldBytes = 100;
constexpr std::size_t kShownExcerptBytes = 400;

struct Exemplar {
  double score;
  std::size_t document;
  double tokens;
  std::string json = {};  ///< As text, which the members of a team can send each other.
};

/// Keeps the `most` best, in order. In a tie, the earlier one stays ahead.
void offer_exemplar(std::vector<Exemplar>& best, std::size_t most, Exemplar offered) {
  if (best.size() == most && offered.score <= best.back().score) return;
  const auto at = std::ranges::upper_bound(best, offered.score, std::greater(), &Exemplar::score);
  best.insert(at, std::move(offered));
  if (best.size() > most) best.pop_back();
}

bool shows_text(const Study& study) { return !study.settings || study.settings->shows_text; }

Json exemplar_json(const Study& study, std::size_t d, double share) {
  std::string_view excerpt;
  std::vector<std::string> fields;
  if (study.notes && shows_text(study)) {
    if (!study.notes->excerpts.empty()) excerpt = study.notes->excerpts[d];
    for (const corpus::Column& column : study.notes->columns) {
      if (corpus::is_missing(column.values[d]) || fields.size() == kShownFields) continue;
      fields.push_back(shortened(column.values[d], kFieldBytes));
    }
  }
  return {{"id", shortened(study.documents.ids[d], kFieldBytes)},
          {"share", with_digits(share, 3)},
          {"fields", fields},
          {"text", shortened(excerpt, kShownExcerptBytes)}};
}

/// For each shown topic, the `most` best of this process's candidates.
std::vector<std::vector<Exemplar>> own_exemplars(
    const DocumentTopics& documents, const ShownTopics& shown, std::size_t most,
    const std::function<bool(std::size_t)>& is_candidate, int threads) {
  const std::vector<Range> parts = split_evenly(documents.offsets, std::max(threads, 1));
  std::vector found(parts.size(), std::vector<std::vector<Exemplar>>(shown.size()));
  corpus::parallel_for(parts.size(), threads, [&](std::size_t part, std::size_t) {
    for (std::size_t d = parts[part].begin; d < parts[part].end; ++d) {
      if (!is_candidate(d)) continue;
      const double length = static_cast<double>(documents.length(d)) + kLengthHandicap;
      for (std::uint64_t i = documents.offsets[d]; i < documents.offsets[d + 1]; ++i) {
        const std::uint32_t place = shown.places[documents.topics[i]];
        const double tokens = documents.tokens[i];
        if (place == ShownTopics::kHidden || tokens < 0.5) continue;
        offer_exemplar(found[part][place], most, {tokens / length, d, tokens});
      }
    }
  });
  std::vector<std::vector<Exemplar>> best(shown.size());
  for (const std::vector<std::vector<Exemplar>>& part : found) {
    for (std::size_t place = 0; place < shown.size(); ++place) {
      for (const Exemplar& exemplar : part[place]) offer_exemplar(best[place], most, exemplar);
    }
  }
  return best;
}

/// For each shown topic, an array of its `most` best candidates, as `to_json` gives them.
Json best_of(const Study& study, const ShownTopics& shown, const corpus::Team& team, int threads,
             std::size_t most, const std::function<bool(std::size_t)>& is_candidate,
             const std::function<Json(std::size_t document, double share)>& to_json) {
  const DocumentTopics& documents = study.documents;
  const std::vector<std::vector<Exemplar>> own =
      own_exemplars(documents, shown, most, is_candidate, threads);
  const std::vector<double>& alpha = study.model.priors.alpha;
  const double alpha_sum = std::accumulate(alpha.begin(), alpha.end(), 0.0);
  std::vector<std::string> messages(team.size());
  for (std::size_t place = 0; place < shown.size(); ++place) {
    for (const Exemplar& e : own[place]) {
      const double share = (e.tokens + alpha[shown.topics[place]]) /
                           (static_cast<double>(documents.length(e.document)) + alpha_sum);
      corpus::pack(messages.front(), place);
      corpus::pack(messages.front(), e.score);
      corpus::pack(messages.front(), json_text(to_json(e.document, share)));
    }
  }

  std::vector<std::vector<Exemplar>> all(shown.size());
  for (const std::string& message : team.exchange(std::move(messages))) {
    for (std::string_view rest = message; !rest.empty();) {
      const auto place = corpus::unpack<std::size_t>(rest);
      const auto score = corpus::unpack<double>(rest);
      offer_exemplar(all[place], most, {score, 0, 0, corpus::unpack<std::string>(rest)});
    }
  }
  Json lists = Json::array();
  for (const std::vector<Exemplar>& best : all) {
    Json& list = lists.emplace_back(Json::array());
    for (const Exemplar& e : best) list.push_back(Json::parse(e.json));
  }
  return lists;
}

}  // namespace

Json best_documents_json(const Study& study, const ShownTopics& shown, const corpus::Team& team,
                         int threads) {
  return best_of(
      study, shown, team, threads, std::clamp<std::size_t>(kDocumentsOfPage / shown.size(), 3, 10),
      [](std::size_t) { return true; },
      [&](std::size_t d, double share) { return exemplar_json(study, d, share); });
}

Json readings_json(const Study& study, const ShownTopics& shown, const corpus::Team& team,
                   int threads) {
  // With many topics the texts get shorter, and then none is longer than the excerpts.
  constexpr std::size_t kBytesOfPage = 300'000;
  const std::size_t bytes = kBytesOfPage / shown.size();
  const bool has_texts = study.notes && shows_text(study) && bytes > kShownExcerptBytes;
  std::optional<TextColorer> colorer;
  Json lists = best_of(
      study, shown, team, threads, 1,
      [&](std::size_t d) { return has_texts && study.notes->long_excerpts.contains(d); },
      [&](std::size_t d, double share) -> Json {
        if (!colorer) colorer.emplace(study);
        return {{"id", shortened(study.documents.ids[d], kFieldBytes)},
                {"share", with_digits(share, 3)},
                {"parts", colorer->color(d, shortened(study.notes->long_excerpts.at(d), bytes))}};
      });
  for (Json& list : lists) list = list.empty() ? Json() : Json(list.front());
  return lists;
}

}  // namespace ldatrain::lda
