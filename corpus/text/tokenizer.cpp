#include "corpus/text/tokenizer.hpp"

#include <unicode/bytestream.h>
#include <unicode/uchar.h>
#include <unicode/utext.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "corpus/base/strings.hpp"

namespace ldatrain::corpus {
namespace {

constexpr std::uint8_t kInWord = 1;
constexpr std::uint8_t kApostrophe = 2;
constexpr std::uint8_t kBeyondAscii = 4;

using Classes = std::array<std::uint8_t, 256>;

/// The class of each byte; zero separates words.
constexpr Classes byte_classes(TokenizerKind kind) {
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
    }
  }
  return classes;
}

constexpr std::array<Classes, 2> kClasses = {byte_classes(TokenizerKind::kUnicode),
                                             byte_classes(TokenizerKind::kWhitespace)};

void check(UErrorCode status) {
  if (U_FAILURE(status) != 0) throw std::runtime_error(std::string("ICU: ") + u_errorName(status));
}

}  // namespace

Tokenizer::Tokenizer(const WordRules& rules)
    : kind_(rules.tokenizer),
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
}

const std::vector<std::string_view>& Tokenizer::split(std::string& text) {
  words_.clear();
  normalized_.clear();
  rewritten_.clear();
  if (lowercase_) std::ranges::transform(text, text.begin(), to_lower);

  const Classes& classes = kClasses[static_cast<std::size_t>(kind_)];
  const auto class_at = [&](const char* at) { return classes[static_cast<std::uint8_t>(*at)]; };
  const char* const end = text.c_str() + text.size();  // the zero here ends the last piece
  for (const char* at = text.c_str(); at < end; ++at) {
    const char* const start = at;
    std::uint8_t seen = 0;
    for (; class_at(at) != 0; ++at) seen |= class_at(at);
    const std::string_view piece(start, at);
    if (seen == kInWord) {
      words_.push_back(piece);
    } else if ((seen & kBeyondAscii) != 0) {
      split_beyond_ascii(piece);
    } else if (seen != 0) {
      split_ascii(piece);
    }
    if (marks_gaps_ && *at > ' ' && *at != '-') words_.emplace_back();
  }

  std::string_view rest = normalized_;
  for (const auto& [index, size] : rewritten_) {
    words_[index] = rest.substr(0, size);
    rest.remove_prefix(size);
  }
  return words_;
}

std::string_view Tokenizer::without_clitics(std::string_view word) const {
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
    if (kind_ == TokenizerKind::kUnicode) part = without_clitics(part);
    rewritten_.emplace_back(words_.size(), part.size());
    words_.emplace_back();
    normalized_ += part;
  }
}

std::string Tokenizer::normalize(std::string_view word, bool fold) const {
  if (word.size() > 4 * kMaxWordBytes) return std::string(word);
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
