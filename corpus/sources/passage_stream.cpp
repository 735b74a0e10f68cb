#include "corpus/sources/passage_stream.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "corpus/sources/passage_cuts.hpp"
#include "corpus/text/cleaning.hpp"
#include "corpus/text/token_list.hpp"

namespace ldatrain::corpus {
namespace {

std::vector<std::string> cut_token_list(std::span<const std::string> items, std::uint32_t words) {
  std::vector<std::string> lists(passage_count(items.size(), words));
  for (std::size_t i = 0, begin = 0; i < lists.size(); ++i) {
    const std::size_t end = (i + 1) * items.size() / lists.size();
    lists[i] = write_token_list(items.subspan(begin, end - begin));
    begin = end;
  }
  return lists;
}

std::vector<std::string> passages_of(std::string& text, std::uint32_t words, const WordRules& rules,
                                     NoiseTally& noise) {
  if (std::vector<std::string> items; rules.version != kFirstRules && read_token_list(text, items))
    return cut_token_list(items, words);
  // Markup and broken words are mended first, so that no cut can fall inside them.
  clean_text(text, rules, &noise);
  const std::vector<std::string_view> passages = cut_prose(text, words, rules.tokenizer);
  return {passages.begin(), passages.end()};
}

}  // namespace

bool PassageStream::cut_next_source() {
  if (!documents_.next(source_)) return false;
  noise_.start_document(read_++);
  passages_ = passages_of(source_.text, words_, rules_, noise_);
  given_ = 0;
  sources_.ids.push_back(std::move(source_.id).value_or(""));
  sources_.offsets.push_back(sources_.offsets.back() + passages_.size());
  if (std::ranges::none_of(source_.fields,
                           [](const auto& field) { return field.first == kSourceField; })) {
    source_.fields.emplace_back(kSourceField, sources_.ids.back());
  }
  // Every passage gets a copy of the fields, and the notes keep only their starts.
  constexpr std::size_t kFieldBytes = 1024;
  for (auto& [name, value] : source_.fields) value.resize(text_start(value, kFieldBytes).size());
  return true;
}

bool PassageStream::next(Record& record) {
  if (is_between_sources() && !cut_next_source()) return false;
  record.text = std::move(passages_[given_++]);
  record.id = passage_id(sources_.ids.back(), given_);
  record.fields = source_.fields;
  record.is_continued = !is_between_sources();
  return true;
}

}  // namespace ldatrain::corpus
