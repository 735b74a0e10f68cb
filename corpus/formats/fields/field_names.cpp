#include "corpus/formats/fields/field_names.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "corpus/base/strings.hpp"

namespace ldatrain::corpus {
namespace {

constexpr std::string_view kTextWords =
    " text body content document abstract selftext fulltext plaintext rawcontent texts texto texte"
    " testo tekst teks metin inhalt contenu contenido conteudo текст Текст 文本 正文 内容 本文"
    " 摘要 텍스트 본문 내용 النص نص ";

constexpr std::string_view kLikelyTextWords =
    " answer answers article caption comment comments complaint contents context description doc"
    " essay excerpt feedback lemmas lyrics message narrative note notes paragraph paragraphs"
    " passage plot post question remarks response review reviews sentence sentences speech"
    " statement story summary synopsis tokens transcript tweet tweets utterance verbatim words"
    " comentario commentaire kommentar resumen resumo 评论 ";

/// A name that ends in one of these is about the text, as "text_id" is.
constexpr std::string_view kLabelWords =
    " author authors category channel code count date file filename format id ids key keywords "
    "label lang"
    " language length link location name names path publisher source status tags time type uri"
    " url user ";

/// A name with one of these anywhere is not the text, as "Funding Text" is not.
constexpr std::string_view kApparatusWords =
    " acknowledgements address addresses affiliation affiliations agent bibliography citation"
    " citations cited copyright disclaimer email flair funding licence license references ";

/// What lies inside one of these belongs to someone or something else.
constexpr std::string_view kOtherOwners =
    " account annotations attachments author authors awardings bib blocks card crosspost embed "
    "entities"
    " errors extended includes media owner parent place preview profile quote quoted reblog"
    " referenced references replies reply retweeted user users ";

/// The words of `name` in lower case. A capital after a small letter starts one.
std::vector<std::string> words_of_name(std::string_view name) {
  std::vector<std::string> words;
  char last = ' ';
  const auto is_in_word = [](char c) { return is_letter(c) || !is_ascii(c); };
  for (const char c : name) {
    const bool is_hump = is_letter(last) && last == to_lower(last) && c != to_lower(c);
    if (is_in_word(c) && (!is_in_word(last) || is_hump)) words.emplace_back();
    if (is_in_word(c)) words.back() += to_lower(c);
    last = c;
  }
  return words;
}

bool has_listed(const std::vector<std::string>& words, std::string_view list) {
  return std::ranges::any_of(words, [&](const std::string& word) { return is_listed(word, list); });
}

double leaf_weight(std::string_view name) {
  constexpr std::size_t kMostWords = 4;
  const std::string bare = bare_name(name);
  if (bare == "text" || bare == "fulltext") return 2 * kTextNameWeight;
  if (is_listed(bare, kTextWords)) return kTextNameWeight;
  const std::vector<std::string> words = words_of_name(name);
  // The words of a survey's question say nothing about the answers.
  if (words.empty() || words.size() > kMostWords) return 1;
  if (is_listed(words.front(), " is has num ") || is_listed(words.back(), kLabelWords) ||
      has_listed(words, kApparatusWords))
    return 0.2;
  if (is_listed(words.back(), " title headline subject html ")) return 1.2;
  if (has_listed(words, kTextWords)) return 4;
  return has_listed(words, kLikelyTextWords) ? 2.5 : 1;
}

}  // namespace

double name_weight(std::string_view name) {
  const std::size_t dot = name.rfind('.');
  if (dot == std::string_view::npos) return leaf_weight(name);
  const double weight = leaf_weight(name.substr(dot + 1));
  const std::vector<std::string> owners = words_of_name(name.substr(0, dot));
  if (has_listed(owners, kOtherOwners)) return weight / 20;
  return weight == 1 && has_listed(owners, kTextWords) ? 4 : weight;
}

bool may_name_text(std::string_view name) {
  const std::string bare = bare_name(name);
  return is_listed(bare, kTextWords) || is_listed(bare, kLikelyTextWords);
}

bool names_date(std::string_view name) {
  return has_listed(words_of_name(name), " year date created published timestamp ");
}

std::optional<std::size_t> id_name_rank(std::string_view name) {
  constexpr auto kNames = std::to_array<std::string_view>(
      {"id", "idstr", "docid", "documentid", "responseid", "respondentid", "commentid", "reviewid",
       "tweetid", "statusid", "postid", "articleid", "paperid", "pmid", "uuid", "uri"});
  if (name == kKeyField) return kNames.size();
  const auto rank =
      static_cast<std::size_t>(std::ranges::find(kNames, bare_name(name)) - kNames.begin());
  return rank < kNames.size() ? std::optional(rank) : std::nullopt;
}

std::string bare_name(std::string_view name) {
  std::string bare = ascii_lower(name);
  std::erase_if(bare, [](char c) { return is_ascii(c) && !is_letter(c) && !is_digit(c); });
  return bare;
}

std::optional<std::size_t> find_name(std::span<const std::string> names, std::string_view name) {
  auto found = std::ranges::find(names, name);
  if (found == names.end()) {
    found = std::ranges::find_if(names, [&](const std::string& other) {
      return std::ranges::equal(trim(other), trim(name), {}, to_lower, to_lower);
    });
  }
  if (found == names.end()) return std::nullopt;
  return static_cast<std::size_t>(found - names.begin());
}

bool is_listed(std::string_view word, std::string_view words) {
  return word.size() < words.size() &&
         words.find(' ' + std::string(word) + ' ') != std::string_view::npos;
}

}  // namespace ldatrain::corpus
