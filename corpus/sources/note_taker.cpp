#include "corpus/sources/note_taker.hpp"

#include <algorithm>
#include <array>

#include "corpus/base/strings.hpp"
#include "corpus/text/token_list.hpp"

namespace ldatrain::corpus {
namespace {

constexpr std::uint64_t kMostLongLabels = 300;

/// A list may come from JSON, with a vertical tab after each item, or as Python prints it.
std::string joined_labels(std::string cell) {
  if (std::vector<std::string> items; read_string_list(cell, items) || trim(cell) == "[]") {
    cell.clear();
    for (const std::string& item : items) (cell += item) += ';';
  }
  std::ranges::replace_if(cell, [](char c) { return c == '\v' || c == '\n'; }, ';');
  if (cell.ends_with(';')) cell.pop_back();
  return std::string(trim(cell));
}

}  // namespace

std::string opening(std::string_view text, std::size_t most) {
  std::string out;
  out.reserve(std::min(text.size(), most + 2));
  for (auto word = take_field(text); !word.empty() && out.size() < most; word = take_field(text)) {
    if (!out.empty()) out += ' ';
    out += word.substr(0, most + 1 - out.size());
  }
  std::size_t size = std::min(out.size(), most);
  while (size > 0 && (U8_IS_TRAIL(out[size]) || out[size - 1] == ' ')) --size;
  out.resize(size);
  return out;
}

NoteTaker::NoteTaker(std::string_view label_column) : label_column_(ascii_lower(label_column)) {}

void NoteTaker::add(const Record& record, std::string_view text) {
  for (const auto& [name, value] : record.fields) add_field(name, value);
  excerpts_.push_back(opening(text, kExcerptBytes));
}

void NoteTaker::set_excerpts(std::size_t first, std::vector<std::string> excerpts) {
  std::ranges::move(excerpts, excerpts_.data() + first);
}

void NoteTaker::Candidate::count_value(std::uint64_t hash) {
  if (hashes.size() <= kMostLongLabels) hashes.insert(hash);
}

bool NoteTaker::Candidate::is_prose() const {
  return !has_labels && bytes > filled * kMeanValueBytes &&
         hashes.size() > std::min(kMostLongLabels, filled / 2);
}

NoteTaker::Candidate& NoteTaker::candidate_named(const std::string& name) {
  const auto [place, is_new] = places_.try_emplace(name, candidates_.size());
  if (is_new)
    candidates_.push_back({.column = {name, {}}, .has_labels = ascii_lower(name) == label_column_});
  return candidates_[place->second];
}

void NoteTaker::add_field(const std::string& name, const std::string& value) {
  Candidate& found = candidate_named(name);
  if (found.dropped) return;
  std::vector<std::string>& values = found.column.values;
  values.resize(excerpts_.size() + 1);
  values.back() = found.has_labels ? joined_labels(value) : opening(value, kValueBytes);
  if (values.back().empty()) return;
  ++found.filled;
  found.bytes += values.back().size();
  found.count_value(std::hash<std::string>()(values.back()));
  constexpr std::uint64_t kEnoughToJudge = 1000;
  found.dropped = found.filled >= kEnoughToJudge && found.is_prose();
  if (found.dropped) values = std::vector<std::string>();
}

Notes NoteTaker::finish(const Team& team) && {
  std::string own;
  for (const Candidate& candidate : candidates_) {
    pack(own, candidate.column.name);
    pack(own, std::array<std::uint64_t, 3>{candidate.filled, candidate.bytes,
                                           candidate.dropped ? 1U : 0U});
    pack(own, std::vector(candidate.hashes.begin(), candidate.hashes.end()));
  }
  NoteTaker all(label_column_);
  for (const std::string& message : team.gather(own)) {
    for (std::string_view rest = message; !rest.empty();) {
      Candidate& candidate = all.candidate_named(unpack<std::string>(rest));
      const auto counts = unpack<std::vector<std::uint64_t>>(rest);
      candidate.filled += counts[0];
      candidate.bytes += counts[1];
      candidate.dropped = candidate.dropped || counts[2] != 0;
      for (const std::uint64_t hash : unpack<std::vector<std::uint64_t>>(rest))
        candidate.count_value(hash);
    }
  }

  Notes notes{std::move(excerpts_), {}};
  for (Candidate& candidate : all.candidates_) {
    if (candidate.filled == 0 || candidate.dropped || candidate.is_prose()) continue;
    candidate.column.values = std::move(candidate_named(candidate.column.name).column.values);
    candidate.column.values.resize(notes.excerpts.size());
    notes.columns.push_back(std::move(candidate.column));
  }
  return notes;
}

}  // namespace ldatrain::corpus
