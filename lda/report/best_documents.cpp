#include "lda/report/page_data.hpp"

#include <algorithm>

#include "corpus/base/missing.hpp"
#include "corpus/base/parallel.hpp"
#include "lda/io/binary.hpp"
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
  Checksum text;          ///< Of its excerpt; 0 if it has none.
  std::string json = {};  ///< As text, which the members of a team can send each other.
};

/// Keeps the `most` best, in order. In a tie, the earlier one stays ahead. No two have the same
/// text.
void offer_exemplar(std::vector<Exemplar>& best, std::size_t most, Exemplar offered) {
  if (best.size() == most && offered.score <= best.back().score) return;
  if (const auto same = std::ranges::find(best, offered.text, &Exemplar::text);
      offered.text != 0 && same != best.end()) {
    if (offered.score <= same->score) return;
    best.erase(same);
  }
  const auto at = std::ranges::upper_bound(best, offered.score, std::greater(), &Exemplar::score);
  best.insert(at, std::move(offered));
  if (best.size() > most) best.pop_back();
}

bool shows_text(const Study& study) { return !study.settings || study.settings->shows_text; }

std::string_view excerpt_of(const Study& study, std::size_t d) {
  const bool has_one = study.notes && shows_text(study) && !study.notes->excerpts.empty();
  return has_one ? std::string_view(study.notes->excerpts[d]) : "";
}

bool is_copy(const Study& study, std::size_t d) {
  return study.notes && !study.notes->copies.empty() && study.notes->copies[d] != corpus::Copy::kNo;
}

Json exemplar_json(const Study& study, std::size_t d, double share) {
  std::vector<std::string> fields;
  if (study.notes && shows_text(study)) {
    for (const corpus::Column& column : study.notes->columns) {
      if (corpus::is_missing(column.values[d]) || fields.size() == kShownFields) continue;
      fields.push_back(shortened(column.values[d], kFieldBytes));
    }
  }
  return {{"id", shortened(study.documents.ids[d], kFieldBytes)},
          {"share", with_digits(share, 3)},
          {"fields", fields},
          {"text", shortened(excerpt_of(study, d), kShownExcerptBytes)}};
}

/// For each shown topic, the `most` best of this process's candidates.
std::vector<std::vector<Exemplar>> own_exemplars(
    const Study& study, const ShownTopics& shown, std::size_t most,
    const std::function<bool(std::size_t)>& is_candidate, int threads) {
  const DocumentTopics& documents = study.documents;
  const std::vector<Range> parts = split_evenly(documents.offsets, std::max(threads, 1));
  std::vector found(parts.size(), std::vector<std::vector<Exemplar>>(shown.size()));
  corpus::parallel_for(parts.size(), threads, [&](std::size_t part, std::size_t) {
    for (std::size_t d = parts[part].begin; d < parts[part].end; ++d) {
      if (!is_candidate(d) || is_copy(study, d)) continue;
      const std::string_view excerpt = excerpt_of(study, d);
      const Checksum text = excerpt.empty() ? 0 : checksum_of(excerpt);
      const double length = static_cast<double>(documents.length(d)) + kLengthHandicap;
      for (std::uint64_t i = documents.offsets[d]; i < documents.offsets[d + 1]; ++i) {
        const std::uint32_t place = shown.places[documents.topics[i]];
        const double tokens = documents.tokens[i];
        if (place == ShownTopics::kHidden || tokens < 0.5) continue;
        offer_exemplar(found[part][place], most, {tokens / length, d, text});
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
  const std::vector<std::vector<Exemplar>> own =
      own_exemplars(study, shown, most, is_candidate, threads);
  std::vector<double> shares(study.model.topics());
  std::vector<std::string> messages(team.size());
  for (std::size_t place = 0; place < shown.size(); ++place) {
    for (const Exemplar& e : own[place]) {
      study.documents.shares(e.document, study.model.priors, shares);
      const double share = shares[shown.topics[place]];
      corpus::pack(messages.front(), place);
      corpus::pack(messages.front(), e.score);
      corpus::pack(messages.front(), e.text);
      corpus::pack(messages.front(), json_text(to_json(e.document, share)));
    }
  }

  std::vector<std::vector<Exemplar>> all(shown.size());
  for (const std::string& message : team.exchange(std::move(messages))) {
    for (std::string_view rest = message; !rest.empty();) {
      const auto place = corpus::unpack<std::size_t>(rest);
      const auto score = corpus::unpack<double>(rest);
      const auto text = corpus::unpack<Checksum>(rest);
      offer_exemplar(all[place], most, {score, 0, text, corpus::unpack<std::string>(rest)});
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
