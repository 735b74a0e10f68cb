#include "corpus/formats/counts/named_counts.hpp"

#include <algorithm>

#include "corpus/base/strings.hpp"

namespace ldatrain::corpus {

WordId NamedCounts::word(std::string_view name) {
  // The outputs separate words by spaces.
  std::string word(trim(name));
  std::ranges::replace_if(word, is_space, '_');
  const auto [at, added] = word_numbers_.try_emplace(word, static_cast<WordId>(vocabulary_.size()));
  if (added) vocabulary_.push_back(std::move(word));
  return at->second;
}

std::uint64_t NamedCounts::new_document(std::string_view name) {
  name = trim(name);
  if (is_kept(documents_))
    ids_.push_back(name.empty() ? std::to_string(documents_ + 1) : std::string(name));
  return documents_++;
}

std::uint64_t NamedCounts::document(std::string_view name) {
  const auto [at, added] = document_numbers_.try_emplace(std::string(trim(name)), documents_);
  if (added) new_document(name);
  return at->second;
}

void NamedCounts::label(std::uint64_t document, std::string_view column, std::string_view value) {
  auto found = std::ranges::find(columns_, column, &Column::name);
  if (found == columns_.end()) found = columns_.insert(found, Column{std::string(column), {}});
  if (!is_kept(document)) return;
  found->values.resize(ids_.size());
  found->values[document - counts_.kept().first] = trim(value);
}

void NamedCounts::end_file(const LineReader& lines) {
  counts_.end_file(lines, documents_ - ended_documents_, vocabulary_.size());
  ended_documents_ = documents_;
}

Corpus NamedCounts::finish(Notes* notes) && {
  Corpus corpus = std::move(counts_).finish(std::move(vocabulary_), 0);
  corpus.ids = std::move(ids_);
  for (Column& column : columns_) column.values.resize(corpus.documents());
  if (notes != nullptr) notes->columns = std::move(columns_);
  return corpus;
}

}  // namespace ldatrain::corpus
