#include "corpus/vocabulary/written_forms.hpp"

#include <vector>

#include "corpus/base/strings.hpp"
#include "corpus/text/tokenizer.hpp"
#include "corpus/vocabulary/terms.hpp"

namespace ldatrain::corpus {

std::map<std::string, std::string> written_forms(const SplitText& text,
                                                 std::span<const std::string> vocabulary,
                                                 const WordRules& rules, const Team& team) {
  Lexicon wanted;
  for (std::string_view word : vocabulary) {
    wanted.intern(word);
    while (!word.empty()) wanted.intern(take_until(word, '_'));
  }
  Lexicon forms;
  std::vector<Usage> usage;
  const auto add = [&](std::string_view form, std::uint64_t tokens) {
    const WordId number = forms.intern(form).first;
    usage.resize(forms.size());
    usage[number].tokens += tokens;
  };
  // Doubling lets the plain form win a tie.
  for (WordId word = 0; word < wanted.size(); ++word) {
    const WordId own = text.words.find(wanted.word(word));
    add(wanted.word(word), (own < text.plain_tokens.size() ? 2 * text.plain_tokens[own] : 0) +
                               (team.is_leader() ? 1 : 0));
  }
  const Tokenizer tokenizer(rules);
  const auto word_of = [&](std::string_view form) {
    return wanted.find(tokenizer.normalize(form, /*fold=*/true));
  };
  for (WordId form = 0; form < text.forms.size(); ++form) {
    if (word_of(text.forms.word(form)) != kDropped)
      add(tokenizer.normalize(text.forms.word(form), /*fold=*/false), 2 * text.form_tokens[form]);
  }

  Stemmer none("");
  std::vector<std::string> best(wanted.size());
  for (Term& term : agree_on_terms(forms, usage, none, team, [](const Usage&) { return true; })) {
    const WordId word = word_of(term.spelling);
    if (word != kDropped && best[word].empty()) best[word] = std::move(term.spelling);
  }
  const auto best_of = [&](std::string_view word) -> std::string_view {
    const std::string& form = best[wanted.find(word)];
    return form.empty() ? word : form;
  };
  std::map<std::string, std::string> written;
  for (const std::string& word : vocabulary) {
    std::string form(best_of(word));
    if (form == word && !rules.phrases.empty() && !word.ends_with('_')) {
      form.clear();
      for (std::string_view rest = word; !rest.empty();) {
        form += best_of(take_until(rest, '_'));
        if (!rest.empty()) form += '_';
      }
    }
    if (form != word) written.emplace(word, std::move(form));
  }
  return written;
}

}  // namespace ldatrain::corpus
