#include "lda/report/colored_text.hpp"

#include <unicode/uchar.h>

#include <algorithm>
#include <string>

#include "corpus/base/strings.hpp"

namespace ldatrain::lda {
namespace {

/// `piece` without the punctuation around it.
std::string_view letters_of(std::string_view piece) {
  std::size_t start = piece.size();
  std::size_t end = 0;
  for (std::size_t at = 0; at < piece.size();) {
    const std::size_t here = at;
    if (u_ispunct(corpus::next_code_point(piece, at)) != 0) continue;
    start = std::min(start, here);
    end = at;
  }
  return piece.substr(start, end - std::min(start, end));
}

}  // namespace

TextColorer::TextColorer(const Study& study)
    : study_(study),
      tokenizer_(study.model.rules),
      stemmer_(study.model.rules.stem),
      matcher_(study.model.vocabulary, stemmer_),
      totals_(study.model.summed_counts().topic_totals(study.model.topics())),
      shares_(study.model.topics()) {}

std::optional<Topic> TextColorer::likeliest_topic(WordId word) const {
  const CountRow row = study_.model.summed_counts().row(word);
  std::optional<Topic> best;
  double most = 0;
  for (std::size_t i = 0; i < row.topics.size(); ++i) {
    const Topic k = row.topics[i];
    // As a float, so that proportions which were read from a table give the same choice.
    const auto weight =
        static_cast<float>(shares_[k] * row.counts[i] / static_cast<double>(totals_[k]));
    if (weight <= most) continue;
    best = k;
    most = weight;
  }
  return best;
}

Json TextColorer::color(std::size_t document, std::string_view text) {
  study_.documents.shares(document, study_.model.priors, shares_);
  Json parts = Json::array();
  std::size_t done = 0;
  // The tokenizer does not say where its words were, so they are looked for in each spaced piece.
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view piece = corpus::take_field(rest);
    const std::string lower = corpus::ascii_lower(piece);
    std::string scratch(piece);
    std::vector<std::string_view> words = tokenizer_.split(scratch);
    std::erase(words, "");
    std::size_t from = 0;
    for (const std::string_view word : words) {
      const std::size_t place = lower.find(corpus::ascii_lower(word), from);
      if (place == std::string::npos && words.size() > 1) continue;
      const std::string_view shown =
          place == std::string::npos ? letters_of(piece) : piece.substr(place, word.size());
      from = shown.data() + shown.size() - piece.data();
      const WordId number = matcher_.match(word);
      const auto topic = number == corpus::kDropped ? std::nullopt : likeliest_topic(number);
      if (!topic) continue;
      const auto start = static_cast<std::size_t>(shown.data() - text.data());
      parts.push_back(text.substr(done, start - done));
      parts.push_back(shown);
      parts.push_back(*topic);
      done = start + shown.size();
    }
  }
  parts.push_back(text.substr(done));
  return parts;
}

}  // namespace ldatrain::lda
