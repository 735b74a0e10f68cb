#include "corpus/text/tokenizer.hpp"

#include <unicode/bytestream.h>
#include <unicode/uchar.h>
#include <unicode/utext.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <stdexcept>
#include <utility>

#include "corpus/base/strings.hpp"
#include "corpus/text/names.hpp"
#include "corpus/text/spelling.hpp"
#include "corpus/text/token_list.hpp"

namespace ldatrain::corpus {
namespace {

constexpr std::uint8_t kInWord = 1;
constexpr std::uint8_t kApostrophe = 2;
constexpr std::uint8_t kBeyondAscii = 4;
constexpr std::uint8_t kSign = 8;  ///< It may be part of a name.

using Classes = std::array<std::uint8_t, 256>;

/// The class of each byte; zero separates words.
constexpr Classes byte_classes(TokenizerKind kind, bool with_names) {
  Classes classes{};
  for (std::size_t byte = 0; byte < classes.size(); ++byte) {
    const char c = static_cast<char>(byte);
    if (!is_ascii(c)) {
      classes[byte] = kBeyondAscii;
    } else if (kind == TokenizerKind::kWhitespace) {
      classes[byte] = c > ' ' ? kInWord : 0;
    } else if (is_letter(c) || is_digit(c)) {
      classes[byte] = kInWord;
    } else if (c == '\'') {
      classes[byte] = kApostrophe;
    } else if (with_names && (c == '-' || c == '_' || c == '+' || c == '#')) {
      classes[byte] = kSign;
    }
  }
  return classes;
}

constexpr Classes kWhitespaceClasses = byte_classes(TokenizerKind::kWhitespace, false);
constexpr Classes kFirstClasses = byte_classes(TokenizerKind::kUnicode, false);
constexpr Classes kNameClasses = byte_classes(TokenizerKind::kUnicode, true);

/// How many of the 8 bytes at `at` are ASCII letters before any is not. A loop over the bytes would
/// mispredict a branch at the end of most words.
inline std::size_t leading_letters(const char* at) {
  static_assert(std::endian::native == std::endian::little);
  constexpr std::uint64_t kEach = 0x0101010101010101;
  std::uint64_t bytes = 0;
  std::memcpy(&bytes, at, sizeof bytes);
  const std::uint64_t lower = (bytes | (kEach * 0x20)) & (kEach * 0x7f);
  const std::uint64_t from_a = lower + (kEach * (0x80 - 'a'));
  const std::uint64_t past_z = lower + (kEach * (0x7f - 'z'));
  return static_cast<std::size_t>(std::countr_zero((~from_a | past_z | bytes) & (kEach * 0x80))) /
         8;
}

void check(UErrorCode status) {
  if (U_FAILURE(status) != 0) throw std::runtime_error(std::string("ICU: ") + u_errorName(status));
}

}  // namespace

Tokenizer::Tokenizer(const WordRules& rules)
    : kind_(rules.tokenizer),
      has_first_rules_(rules.version == kFirstRules),
      mends_gershayim_(rules.version >= kCleaningRules),
      is_turkish_(!has_first_rules_ && rules.casing == Casing::kTurkish),
      lowercase_(rules.lowercase),
      min_length_(rules.min_length),
      marks_gaps_(rules.find_phrases || !rules.phrases.empty()) {
  for (const std::string& word : rules.stopwords) {
    if (word.ends_with('\'')) elisions_.insert(ascii_lower(word));
  }
  UErrorCode status = U_ZERO_ERROR;
  compose_ = icu::Normalizer2::getNFKCInstance(status);
  compose_and_fold_ = icu::Normalizer2::getNFKCCasefoldInstance(status);
  breaks_.reset(icu::BreakIterator::createWordInstance(icu::Locale::getRoot(), status));
  check(status);
  if (has_first_rules_) return;
  std::unordered_set<std::string> whole;
  for (const std::string& stopword : rules.stopwords) {
    std::string word = normalize(stopword, /*fold=*/true);
    const std::string_view rest = without_clitics(word);
    if (!rest.empty() && rest != word) whole.insert(std::move(word));
  }
  whole_stopwords_ = std::move(whole);
}

const std::vector<std::string_view>& Tokenizer::split(std::string& text) {
  words_.clear();
  normalized_.clear();
  rewritten_.clear();
  if (!has_first_rules_ && read_token_list(text, items_)) {
    for (const std::string& item : items_) add_item(item);
  } else {
    split_prose(text);
  }
  std::string_view rest = normalized_;
  for (const auto& [index, size, source] : rewritten_) {
    words_[index] = rest.substr(0, size);
    rest.remove_prefix(size);
  }
  return words_;
}

void Tokenizer::split_prose(std::string& text) {
  if (mends_gershayim_) mend_gershayim(text);
  if (lowercase_ && is_turkish_ && !is_evidently_not_turkish(text)) lower_turkish_i(text);
  if (lowercase_) std::ranges::transform(text, text.begin(), [](char c) { return to_lower(c); });

  const Classes& unicode_classes = has_first_rules_ ? kFirstClasses : kNameClasses;
  const Classes& classes = kind_ == TokenizerKind::kUnicode ? unicode_classes : kWhitespaceClasses;
  const auto class_at = [&](const char* at) { return classes[static_cast<std::uint8_t>(*at)]; };
  const bool finds_names = &classes == &kNameClasses;
  const bool marks_gaps = marks_gaps_;
  const char* const end = text.c_str() + text.size();  // the zero here ends the last piece
  for (const char* at = text.c_str(); at < end; ++at) {
    if (class_at(at) != 0) {
      const char* const start = at;
      if (end - at >= 8) at += leading_letters(at);
      std::uint8_t seen = 0;
      for (; class_at(at) != 0; ++at) seen |= class_at(at);
      if (seen <= kInWord) {
        words_.emplace_back(start, at);
      } else if (finds_names && seen >= kBeyondAscii) {
        // The next two bytes tell a name from code and from a version, and hold none of their own.
        split_around_names({start, at + std::min<std::ptrdiff_t>(end - at, 2)}, {start, at});
      } else {
        split_piece({start, at}, seen);
      }
    }
    if (marks_gaps && *at > ' ' && *at != '-') words_.emplace_back();
  }
}

/// `piece` has no sign, and `classes` are those of its bytes.
void Tokenizer::split_piece(std::string_view piece, std::uint8_t classes) {
  if (classes == kInWord) {
    words_.push_back(piece);
  } else if ((classes & kBeyondAscii) != 0) {
    split_beyond_ascii(piece);
  } else {
    split_ascii(piece);
  }
}

/// `context` is `piece` and what follows it.
void Tokenizer::split_around_names(std::string_view context, std::string_view piece) {
  for (auto name = find_signed_name(context); !name.empty(); name = find_signed_name(context)) {
    split_at_signs({piece.begin(), name.begin()});
    std::ranges::all_of(name, is_ascii) ? words_.push_back(name) : add_normalized(name);
    piece = {name.end(), piece.end()};
    for (const std::string_view clitic : {"'s", "'S", "\u2019s", "\u2019S"}) {
      if (piece == clitic) piece.remove_prefix(clitic.size());
    }
    context = {piece.begin(), context.end()};
  }
  split_at_signs(piece);
}

void Tokenizer::split_at_signs(std::string_view piece) {
  std::size_t start = 0;
  std::uint8_t seen = 0;
  for (std::size_t at = 0; at < piece.size(); ++at) {
    const std::uint8_t kind = kNameClasses[static_cast<std::uint8_t>(piece[at])];
    if (kind != kSign) {
      seen |= kind;
      continue;
    }
    if (seen != 0) split_piece(piece.substr(start, at - start), std::exchange(seen, 0));
    if (marks_gaps_ && piece[at] != '-') words_.emplace_back();
    start = at + 1;
  }
  if (seen != 0) split_piece(piece.substr(start), seen);
}

std::string_view Tokenizer::without_clitics(std::string_view word) const {
  if (!whole_stopwords_.empty() && word.find('\'') != std::string_view::npos &&
      whole_stopwords_.contains(normalize(word, /*fold=*/true))) {
    return word;
  }
  if (word.ends_with("'s") || word.ends_with("'S")) word.remove_suffix(2);
  const std::size_t apostrophe = elisions_.empty() ? std::string_view::npos : word.find('\'');
  if (apostrophe != std::string_view::npos &&
      elisions_.contains(ascii_lower(word.substr(0, apostrophe + 1)))) {
    word.remove_prefix(apostrophe + 1);
  }
  return word;
}

// As in Unicode's rules, an apostrophe joins two letters or two digits.
void Tokenizer::split_ascii(std::string_view piece) {
  std::size_t start = 0;
  for (std::size_t i = 0; i <= piece.size(); ++i) {
    if (i < piece.size() && piece[i] != '\'') continue;
    const bool joins = i > start && i + 1 < piece.size() && piece[i + 1] != '\'' &&
                       is_digit(piece[i - 1]) == is_digit(piece[i + 1]);
    if (joins) continue;
    if (i > start) words_.push_back(without_clitics(piece.substr(start, i - start)));
    start = i + 1;
  }
}

// Some of ICU's work is quadratic in the length of a run, so it gets long ones in parts.
void Tokenizer::split_beyond_ascii(std::string_view piece) {
  constexpr std::size_t kLongestRun = 8192;
  constexpr std::string_view kFullStop = "。";
  while (!piece.empty()) {
    std::size_t size = std::min(piece.size(), kLongestRun);
    if (size < piece.size()) {
      const std::size_t stop = piece.substr(size / 2, size / 2).rfind(kFullStop);
      if (stop != std::string_view::npos) size = (size / 2) + stop;
      for (int back = 0; back < 3 && U8_IS_TRAIL(piece[size]); ++back) --size;
    }
    const std::string_view run = piece.substr(0, size);
    kind_ == TokenizerKind::kUnicode ? split_unicode(run) : add_normalized(run);
    piece.remove_prefix(size);
  }
}

void Tokenizer::split_unicode(std::string_view piece) {
  UErrorCode status = U_ZERO_ERROR;
  UText text = UTEXT_INITIALIZER;
  utext_openUTF8(&text, piece.data(), static_cast<std::int64_t>(piece.size()), &status);
  const icu::LocalUTextPointer closer(&text);
  breaks_->setText(&text, status);
  check(status);
  std::size_t start = 0;
  for (auto next = breaks_->next(); next != icu::BreakIterator::DONE; next = breaks_->next()) {
    const auto end = static_cast<std::size_t>(next);
    if (breaks_->getRuleStatus() >= UBRK_WORD_NONE_LIMIT) {
      add_normalized(piece.substr(start, end - start));
    } else if (marks_gaps_ && piece.substr(start, end - start) != "\u00a0") {
      words_.emplace_back();
    }
    start = end;
  }
}

// Normalising can bring out spaces, such as the no-break space's, so there may be several words.
void Tokenizer::add_normalized(std::string_view word) {
  const std::string normal = normalize(word, lowercase_);
  std::string_view rest = normal;
  for (auto part = take_field(rest); !part.empty(); part = take_field(rest)) {
    add_rewritten(kind_ == TokenizerKind::kUnicode ? without_clitics(part) : part, word);
  }
}

void Tokenizer::add_rewritten(std::string_view word, std::string_view source) {
  rewritten_.push_back({words_.size(), word.size(), source});
  words_.emplace_back();
  normalized_ += word;
}

// Spaces separate words in the outputs, so those inside a token become '_'.
void Tokenizer::add_item(std::string_view item) {
  std::string normal = normalize(item, lowercase_);
  std::ranges::replace_if(normal, [](char c) { return is_ascii(c) && c < ' '; }, ' ');
  std::string_view rest = normal;
  std::string word;
  for (auto part = take_field(rest); !part.empty(); part = take_field(rest))
    (word += word.empty() ? "" : "_") += part;
  if (!word.empty()) add_rewritten(word);
}

std::string Tokenizer::normalize(std::string_view word, bool fold) const {
  if (word.size() > 4 * kMaxWordBytes) return std::string(word);
  std::string dotless;
  if (fold && is_turkish_) {
    lower_turkish_i(dotless = word);
    word = dotless;
  }
  if (std::ranges::all_of(word, is_ascii)) return fold ? ascii_lower(word) : std::string(word);
  std::string out;
  icu::StringByteSink<std::string> sink(&out);
  UErrorCode status = U_ZERO_ERROR;
  const icu::StringPiece piece(word.data(), static_cast<std::int32_t>(word.size()));
  (fold ? compose_and_fold_ : compose_)->normalizeUTF8(0, piece, sink, nullptr, status);
  check(status);
  constexpr std::string_view kTypographic = "\u2019";
  for (auto at = out.find(kTypographic); at != std::string::npos; at = out.find(kTypographic, at)) {
    out.replace(at, kTypographic.size(), "'");
  }
  if (!has_first_rules_) simplify_spelling(out);
  return out;
}

bool Tokenizer::is_wanted(std::string_view word) const {
  if (word.empty() || word.size() > kMaxWordBytes) return false;
  bool letter = kind_ == TokenizerKind::kWhitespace;
  if (std::ranges::all_of(word, is_ascii)) {
    return word.size() >= min_length_ && (letter || std::ranges::any_of(word, is_letter));
  }
  std::uint32_t length = 0;
  for (std::size_t at = 0; at < word.size(); ++length) {
    const std::int32_t code = next_code_point(word, at);
    if (u_hasBinaryProperty(code, UCHAR_IDEOGRAPHIC) != 0) return true;
    letter = letter || u_isUAlphabetic(code) != 0;
  }
  return letter && length >= min_length_;
}

}  // namespace ldatrain::corpus
