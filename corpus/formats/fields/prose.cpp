#include "corpus/formats/fields/prose.hpp"

#include <unicode/uchar.h>

#include <algorithm>
#include <cstdint>
#include <unordered_set>

#include "corpus/base/strings.hpp"
#include "corpus/formats/fields/field_names.hpp"

namespace ldatrain::corpus {
namespace {

/// Only this much of a value is examined, from its middle.
constexpr std::size_t kExaminedBytes = 1500;

bool is_serialised(std::string_view value) {
  if (value.starts_with('[')) value = trim(value.substr(1));
  if (!value.starts_with('{')) return false;
  value = trim(value.substr(1));
  return value.starts_with('"') || value.starts_with('\'') || value.starts_with("u'");
}

/// A URL, an e-mail address, a path or a hash.
bool is_machine_text(std::string_view piece) {
  constexpr std::size_t kLongestWord = 40;
  if (!std::ranges::all_of(piece, is_ascii)) return false;
  const std::size_t at = piece.find('@', 1);
  return std::ranges::count(piece, '/') >= 2 || piece.starts_with("www.") ||
         (at != std::string_view::npos && piece.find('.', at) != std::string_view::npos) ||
         (piece.size() > kLongestWord && piece.find(',') == std::string_view::npos);
}

bool ends_run(std::int32_t code) {
  if (code < 0x80) {
    return std::string_view(",;:|()[]{}=").find(static_cast<char>(code)) != std::string_view::npos;
  }
  return code >= 0x3000 && u_ispunct(code) != 0;
}

/// The part of a word that a letter is, in the scripts that have no spaces; otherwise 0.
double unspaced_part(std::int32_t code) {
  if (code < 0xe00) return 0;
  const std::int32_t kind = u_getIntPropertyValue(code, UCHAR_LINE_BREAK);
  if (kind == U_LB_COMPLEX_CONTEXT) return 0.25;
  return kind == U_LB_IDEOGRAPHIC ? 0.5 : 0;
}

class ProseMeter {
 public:
  void add(std::string_view value) {
    value = trim(value);
    if (is_listed(value, " true false True False TRUE FALSE ")) return;
    if (is_serialised(value)) {
      others_ += static_cast<double>(std::min(value.size(), kExaminedBytes)) / 6;
      return;
    }
    is_list_ = value.starts_with("['") || value.starts_with("[\"") ||
               std::ranges::count(value, '\v') * 20 > std::ssize(value);
    if (value.size() > kExaminedBytes) {
      value = value.substr((value.size() - kExaminedBytes) / 2, kExaminedBytes);
    }
    while (!value.empty()) {
      const auto starts_tag = [](char a, char b) { return a == '<' && (b == '/' || is_letter(b)); };
      const auto tag = std::ranges::adjacent_find(value, starts_tag) - value.begin();
      add_plain(value.substr(0, tag));
      value.remove_prefix(tag);
      take_until(value, '>');
    }
    end_run();
  }

  Prose result(std::size_t values) const {
    if (prose_ == 0) return {};
    return {words_ / static_cast<double>(values), prose_ / (words_ + others_), fresh_ / prose_};
  }

 private:
  struct Word {
    double letters = 0;
    double digits = 0;
    double unspaced = 0;
    bool is_capital = false;
  };

  struct Run {
    double words = 0;
    double lower = 0;
    std::uint64_t hash = 0;
  };

  void add_plain(std::string_view text) {
    while (!text.empty()) {
      std::string_view line = text.substr(0, text.find_first_of("\n\v"));
      text.remove_prefix(std::min(line.size() + 1, text.size()));
      for (auto piece = take_field(line); !piece.empty(); piece = take_field(line))
        add_piece(piece);
      if (!text.empty() && !is_list_) end_run();
    }
  }

  void add_piece(std::string_view piece) {
    if (is_machine_text(piece)) {
      others_ += 1;
      return;
    }
    for (std::size_t at = 0; at < piece.size();) {
      const std::int32_t code = next_code_point(piece, at);
      if (code < 0) continue;
      if (ends_run(code)) {
        end_word();
        if (!is_list_) end_run();
        continue;
      }
      run_.hash = (run_.hash * 1099511628211U) + static_cast<std::uint64_t>(code);
      word_.digits += u_isdigit(code) != 0 ? 1 : 0;
      if (u_isalpha(code) == 0) continue;
      if (word_.letters == 0) word_.is_capital = u_isupper(code) != 0 || word_.digits > 0;
      word_.letters += 1;
      word_.unspaced += unspaced_part(code);
    }
    end_word();
    if (piece.ends_with('.')) end_run();
  }

  void end_word() {
    const bool is_code = word_.digits >= word_.letters && (word_.is_capital || word_.digits > 4);
    if (word_.letters > 0 && !is_code) {
      const double count = std::max(word_.unspaced, 1.0);
      run_.words += count;
      run_.lower += word_.is_capital && word_.unspaced == 0 ? 0 : count;
    } else if (word_.digits > 0) {
      others_ += 1;
    }
    word_ = {};
  }

  void end_run() {
    if (run_.words > 0) {
      // A long run of capitals is a headline or a sentence in upper case.
      const double base = run_.words >= 7 && !is_list_ ? 0.75 : 0.25;
      const double most = run_.words < 3 ? 0.7 : 1;
      const double prose = run_.words * std::min(most, base + (1.25 * run_.lower / run_.words));
      words_ += run_.words;
      prose_ += prose;
      if (seen_.insert(run_.hash).second) fresh_ += prose;
    }
    run_ = {};
  }

  bool is_list_ = false;  ///< The value is a list of tokens, whose commas end no run.
  Word word_;
  Run run_;
  double words_ = 0;
  double others_ = 0;
  double prose_ = 0;
  double fresh_ = 0;
  std::unordered_set<std::uint64_t> seen_;
};

}  // namespace

Prose measure_prose(std::span<const std::string_view> values) {
  ProseMeter meter;
  for (const std::string_view value : values) meter.add(value);
  return meter.result(values.size());
}

}  // namespace ldatrain::corpus
