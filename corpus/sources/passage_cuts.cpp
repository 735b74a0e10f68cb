#include "corpus/sources/passage_cuts.hpp"

#include <unicode/brkiter.h>
#include <unicode/uchar.h>
#include <unicode/utext.h>

#include <algorithm>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>

#include "corpus/base/strings.hpp"

namespace ldatrain::corpus {
namespace {

/// A place before a word.
struct WordStart {
  std::size_t offset;
  unsigned pause;  ///< The higher, the better for a cut.
};

// A pause is the sum of what the punctuation and the line ends give.
constexpr unsigned kClausePause = 1;
constexpr unsigned kLinePause = 2;
constexpr unsigned kDoubtfulStopPause = 2;  ///< After "Dr." or before a small letter.
constexpr unsigned kSentencePause = 4;
constexpr unsigned kBlankLinePause = 4;

bool is_word_character(UChar32 code) {
  if (code < 0x80) return is_letter(static_cast<char>(code)) || is_digit(static_cast<char>(code));
  return (U_GET_GC_MASK(code) & (U_GC_L_MASK | U_GC_M_MASK | U_GC_N_MASK)) != 0;
}

/// Also the zero-width space, and the dividers of Tibetan and Ethiopic.
bool divides_words(UChar32 code) {
  return u_isUWhiteSpace(code) != 0 || code == 0x200b || code == 0xf0b || code == 0x1361;
}

/// Whether its script, such as Chinese or Thai, has no spaces between words.
bool is_of_unspaced_script(UChar32 code) {
  if (code < 0xe00) return false;
  const int kind = u_getIntPropertyValue(code, UCHAR_LINE_BREAK);
  return kind == U_LB_IDEOGRAPHIC || kind == U_LB_COMPLEX_CONTEXT;
}

/// Finds where the words of a text start. Signs inside a word, as in COVID-19, do not divide it.
class WordScanner {
 public:
  WordScanner(std::string_view text, TokenizerKind tokenizer)
      : text_(text), segments_(tokenizer == TokenizerKind::kUnicode) {}

  std::vector<WordStart> scan() && {
    for (std::size_t at = 0; at < text_.size();) {
      const std::size_t start = at;
      const UChar32 code = next_code_point(text_, at);
      if (!is_word_character(code)) {
        pass_sign(code, at);
        continue;
      }
      if (segments_ && is_of_unspaced_script(code)) {
        add_start(code, gap_.is_spaced ? kClausePause : 0);
        at = segment(start);
      } else if (starts_.empty() || (gap_.divides && (!gap_.hyphen || gap_.line_ends == 0))) {
        add_start(code, 0);
      }
      while (at < text_.size() && is_letter(text_[at])) ++at;
      gap_ = {.begin = at, .cut = at};
    }
    return std::move(starts_);
  }

 private:
  /// What has come since the last letter or digit.
  struct Gap {
    std::size_t begin = 0;
    std::size_t cut = 0;  ///< Before any sign that belongs to the next word.
    unsigned line_ends = 0;
    unsigned punctuation = 0;  ///< Its pause.
    bool is_spaced = false;
    bool divides = false;
    bool hyphen = false;  ///< It starts with one, which may break a word at a line end.
  };

  void pass_sign(UChar32 code, std::size_t end) {
    if (divides_words(code)) {
      gap_.line_ends += code == '\n' || code == '\f' || code == 0x2028 ? 1 : 0;
      gap_.line_ends += code == 0x2029 ? 2 : 0;
      gap_.is_spaced = gap_.divides = true;
      gap_.cut = end;
      return;
    }
    gap_.hyphen =
        gap_.cut == gap_.begin && (code == '-' || code == 0xac || code == 0xad || code == 0x2010);
    if (u_hasBinaryProperty(code, UCHAR_TERMINAL_PUNCTUATION) != 0) {
      const bool stops = u_hasBinaryProperty(code, UCHAR_S_TERM) != 0;
      const unsigned stop = code == '.' && is_abbreviation() ? kDoubtfulStopPause : kSentencePause;
      gap_.punctuation = stops ? stop : kClausePause;
      gap_.divides = gap_.divides || (segments_ && code >= 0x3000);
    }
    const bool opens = (U_GET_GC_MASK(code) & (U_GC_PS_MASK | U_GC_PI_MASK)) != 0;
    if (!gap_.is_spaced && !opens) gap_.cut = end;
  }

  /// Whether the last word is short and capitalised.
  bool is_abbreviation() const {
    return !starts_.empty() && gap_.begin - starts_.back().offset <= 3 &&
           to_lower(text_[starts_.back().offset]) != text_[starts_.back().offset];
  }

  void add_start(UChar32 first, unsigned least_pause) {
    unsigned pause = std::max(gap_.punctuation, least_pause);
    if (pause > kDoubtfulStopPause && u_islower(first) != 0) pause = kDoubtfulStopPause;
    if (gap_.line_ends > 0) pause += gap_.line_ends > 1 ? kBlankLinePause : kLinePause;
    starts_.push_back({gap_.cut, pause});
  }

  /// Adds the words after the first in the run of letters at `begin`, by ICU's dictionaries, and
  /// returns where it stopped. Some of ICU's work is quadratic, so a long run is taken in parts.
  std::size_t segment(std::size_t begin) {
    constexpr std::size_t kLongestPart = 4096;
    std::size_t end = begin;
    for (std::size_t at = begin; at < text_.size() && end - begin < kLongestPart; end = at) {
      const UChar32 code = next_code_point(text_, at);
      if (code < 0x80 || !is_word_character(code)) break;
    }
    UErrorCode status = U_ZERO_ERROR;
    if (!breaks_)
      breaks_.reset(icu::BreakIterator::createWordInstance(icu::Locale::getRoot(), status));
    UText part = UTEXT_INITIALIZER;
    utext_openUTF8(&part, &text_[begin], static_cast<std::int64_t>(end - begin), &status);
    const icu::LocalUTextPointer closer(&part);
    if (U_SUCCESS(status) != 0) breaks_->setText(&part, status);
    if (U_FAILURE(status) != 0)
      throw std::runtime_error(std::string("ICU: ") + u_errorName(status));
    // The words near the end of a part may go on, so they are left to the next part.
    const bool goes_on = end - begin >= kLongestPart;
    for (auto next = breaks_->next(); next != icu::BreakIterator::DONE; next = breaks_->next()) {
      const std::size_t at = begin + static_cast<std::size_t>(next);
      if (at == end || (goes_on && at - begin > kLongestPart * 3 / 4)) return at;
      starts_.push_back({at, 0});
    }
    return end;
  }

  std::string_view text_;
  bool segments_;
  Gap gap_;
  std::vector<WordStart> starts_;
  std::unique_ptr<icu::BreakIterator> breaks_;
};

}  // namespace

std::size_t passage_count(std::size_t words, std::uint32_t wanted) {
  return std::max<std::size_t>(1, (words + (wanted / 2)) / wanted);
}

std::vector<std::string_view> cut_prose(std::string_view text, std::uint32_t wanted,
                                        TokenizerKind tokenizer) {
  const std::vector<WordStart> starts = WordScanner(text, tokenizer).scan();
  const std::size_t count = passage_count(starts.size(), wanted);
  const std::size_t size = starts.size() / count;
  // A short passage may stray further, or it would seldom reach the end of a sentence.
  const std::size_t reach = std::max(size / 10, std::min<std::size_t>(size / 5, 15));
  std::vector<std::string_view> passages;
  std::size_t begin = 0;
  for (std::size_t i = 1; i < count; ++i) {
    const std::size_t even = i * starts.size() / count;
    WordStart best = starts[even];
    for (std::size_t step = 1; step <= reach; ++step) {
      for (const WordStart near : {starts[even - step], starts[even + step]}) {
        if (near.pause > best.pause) best = near;
      }
    }
    passages.push_back(text.substr(begin, best.offset - begin));
    begin = best.offset;
  }
  passages.push_back(text.substr(begin));
  return passages;
}

}  // namespace ldatrain::corpus
