#include "corpus/noise/noise_tally.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "corpus/base/strings.hpp"

namespace ldatrain::corpus {

void NoiseTally::add(Noise kind, std::string_view removed) {
  constexpr std::size_t kExampleBytes = 100;
  if (trim(removed).empty()) return;
  Entry& entry = entries_.at(static_cast<std::size_t>(kind));
  if (entry.first == 0) entry.first = document_;
  entry.documents += std::exchange(entry.last, document_) != document_ ? 1 : 0;
  for (auto word = take_field(removed); !word.empty(); word = take_field(removed)) {
    ++entry.words;
    if (entry.first != document_ || entry.example.size() >= kExampleBytes) continue;
    std::size_t size = std::min(word.size(), kExampleBytes);
    while (size < word.size() && U8_IS_TRAIL(word[size])) ++size;
    (entry.example += entry.example.empty() ? "" : " ") += word.substr(0, size);
  }
}

void NoiseTally::merge(const NoiseTally& other) {
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    Entry& entry = entries_.at(i);
    const Entry& more = other.entries_.at(i);
    entry.words += more.words;
    entry.documents += more.documents;
    if (more.first == 0 || (entry.first != 0 && entry.first < more.first)) continue;
    entry.first = more.first;
    entry.example = more.example;
  }
}

std::vector<Removal> NoiseTally::removals(const Team& team) const {
  std::vector<Removal> all;
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    const Entry& entry = entries_.at(i);
    Removal removal{std::string(kNoiseNames.at(i)), team.total(entry.words),
                    team.total(entry.documents)};
    if (removal.words == 0) continue;
    for (std::string& example : team.gather(entry.example)) {
      if (removal.example.empty()) removal.example = std::move(example);
    }
    all.push_back(std::move(removal));
  }
  return all;
}

void blank_noise(std::string& text, std::string_view part, Noise kind, NoiseTally* tally) {
  if (tally != nullptr) tally->add(kind, part);
  for (char& c : std::span(text).subspan(part.data() - text.data(), part.size()))
    c = c == '\n' ? c : ' ';
}

}  // namespace ldatrain::corpus
