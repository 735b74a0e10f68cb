#include "corpus/formats/tagged/latex.hpp"

#include <unicode/bytestream.h>
#include <unicode/normalizer2.h>

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "corpus/base/strings.hpp"

namespace ldatrain::corpus {
namespace {

using LatexTable = std::unordered_map<std::string_view, std::string_view>;

/// `pairs` has names and their texts, separated by spaces.
LatexTable latex_table(std::string_view pairs) {
  LatexTable table;
  for (auto name = take_field(pairs); !name.empty(); name = take_field(pairs))
    table[name] = take_field(pairs);
  return table;
}

struct LatexCommands {
  LatexTable accents = latex_table(
      "` \u0300 ' \u0301 ^ \u0302 ~ \u0303 = \u0304 u \u0306 . \u0307 \" \u0308 r \u030a H \u030b "
      "v \u030c d \u0323 c \u0327 k \u0328 b \u0331");
  /// These stand inside words, so a space after one only ends the command.
  LatexTable letters = latex_table(
      "aa å AA Å ae æ AE Æ dh ð DH Ð dj đ DJ Đ i ı j ȷ l ł L Ł ng ŋ NG Ŋ o ø O Ø oe œ OE Œ ss ß "
      "th þ TH Þ");
  /// Also found with "text" or "var" before the name.
  LatexTable symbols = latex_table(
      "alpha α beta β gamma γ delta δ epsilon ε zeta ζ eta η theta θ iota ι kappa κ lambda λ mu μ "
      "nu ν xi ξ pi π rho ρ sigma σ tau τ upsilon υ phi φ chi χ psi ψ omega ω Gamma Γ Delta Δ "
      "Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Phi Φ Psi Ψ Omega Ω "
      "endash – emdash — quoteleft ‘ quoteright ’ quotesingle ' quotedblleft “ quotedblright ” "
      "quotedbl \" dots … ldots … ellipsis … less < greater > bar | backslash \\ underscore _ "
      "asciitilde ~ copyright © registered ® degree ° pm ± times × leq ≤ geq ≥ sim ~ approx ≈ "
      "slash / bullet • dollar $ pounds £ euro € TeX TeX LaTeX LaTeX BibTeX BibTeX");
  /// Their first argument is not printed, or is not words.
  LatexTable silent = latex_table(
      "cite - citep - citet - ref - eqref - label - url - href - begin - end - noopsort - "
      "hspace - vspace - color - textcolor -");
};

class LatexDecoder {
 public:
  explicit LatexDecoder(std::string_view latex) : rest_(latex) { out_.reserve(latex.size()); }

  std::string decode() && {
    while (!rest_.empty()) {
      const std::string_view character = take_character();
      const char c = character.front();
      if (c == '\\') {
        read_command();
      } else if (c == '$') {
        in_math_ = !in_math_;
      } else if (c == '}') {
        accent_.clear();
      } else if (is_space(c) || c == '~') {
        put_space();
      } else if (c == '-' && skip('-')) {
        put(skip('-') ? "—" : "–");
      } else if ((c == '`' || c == '\'') && skip(c)) {
        put("\"");
      } else if (c != '{' && !is_script_mark(c)) {
        put(character);
      }
    }
    if (out_.ends_with(' ')) out_.pop_back();
    return has_accents_ ? composed() : std::move(out_);
  }

 private:
  static constexpr std::size_t kMostAccentBytes = 8;

  std::string_view take(std::size_t size) {
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return taken;
  }

  std::string_view take_character() {
    std::size_t size = 0;
    next_code_point(rest_, size);
    return take(size);
  }

  bool skip(char c) { return rest_.starts_with(c) && !take(1).empty(); }

  void skip_spaces() {
    while (!rest_.empty() && is_space(rest_.front())) rest_.remove_prefix(1);
  }

  void skip_argument() {
    for (std::size_t depth = skip('{') ? 1 : 0; depth > 0 && !rest_.empty();) {
      const char c = take(1).front();
      if (c == '{') ++depth;
      if (c == '}') --depth;
    }
  }

  bool is_script_mark(char c) const {
    return (c == '_' || c == '^') && (in_math_ || rest_.starts_with('{'));
  }

  void put(std::string_view text) { (out_ += text) += std::exchange(accent_, {}); }

  void put_space() {
    if (accent_.empty() && !out_.empty() && out_.back() != ' ') out_ += ' ';
  }

  void read_command() {
    static const LatexCommands commands;
    if (rest_.empty()) return;
    const auto letters =
        static_cast<std::size_t>(std::ranges::find_if_not(rest_, is_letter) - rest_.begin());
    const std::string_view name = letters > 0 ? take(letters) : take_character();
    std::string_view symbol = name;
    for (const std::string_view prefix : {"text", "var"}) {
      if (symbol.starts_with(prefix)) symbol.remove_prefix(prefix.size());
    }
    if (const auto accent = commands.accents.find(name); accent != commands.accents.end()) {
      if (accent_.size() < kMostAccentBytes) accent_.insert(0, accent->second);
      has_accents_ = true;
    } else if (const auto letter = commands.letters.find(name); letter != commands.letters.end()) {
      // An accent takes the place of the dot.
      put(!accent_.empty() && (name == "i" || name == "j") ? name : letter->second);
      skip_spaces();
    } else if (const auto sign = commands.symbols.find(symbol); sign != commands.symbols.end()) {
      put(sign->second);
    } else if (commands.silent.contains(name)) {
      skip_argument();
    } else if (letters > 0) {
      if (!rest_.starts_with('{') || rest_.starts_with("{}")) put_space();
    } else if (name.find_first_of("&%$#_{}") == 0) {
      put(name);
    } else if (name != "-" && name != "/") {
      put_space();
    }
  }

  std::string composed() const {
    UErrorCode status = U_ZERO_ERROR;
    std::string text;
    icu::StringByteSink<std::string> sink(&text);
    const icu::Normalizer2* const composer = icu::Normalizer2::getNFCInstance(status);
    // Sorting a run of marks is quadratic, so each piece is short.
    for (std::string_view rest = out_; !rest.empty() && U_SUCCESS(status) != 0;) {
      std::size_t size = 0;
      while (size < std::min<std::size_t>(rest.size(), 256) && (size == 0 || rest[size] != ' '))
        next_code_point(rest, size);
      composer->normalizeUTF8(0, rest.substr(0, size), sink, nullptr, status);
      rest.remove_prefix(size);
    }
    return U_SUCCESS(status) != 0 ? text : out_;
  }

  std::string_view rest_;
  std::string out_;
  std::string accent_;  ///< The combining marks for the next character.
  bool has_accents_ = false;
  bool in_math_ = false;
};

}  // namespace

std::string latex_to_text(std::string_view latex) { return LatexDecoder(latex).decode(); }

}  // namespace ldatrain::corpus
