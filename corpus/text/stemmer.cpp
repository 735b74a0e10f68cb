#include "corpus/text/stemmer.hpp"

#include <libstemmer.h>

#include <new>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"

namespace ldatrain::corpus {

Stemmer::Stemmer(const std::string& language)
    : snowball_(language.empty() ? nullptr : sb_stemmer_new(language.c_str(), nullptr),
                sb_stemmer_delete) {
  if (language.empty() || snowball_) return;
  throw InputError("preprocess.stem: the installed libstemmer has no language " +
                   in_quotes(language) + "; name another, or upgrade it");
}

bool Stemmer::knows(const std::string& language) {
  sb_stemmer* const snowball = sb_stemmer_new(language.c_str(), nullptr);
  const bool known = snowball != nullptr;
  sb_stemmer_delete(snowball);
  return known;
}

std::string_view Stemmer::stem(std::string_view word) {
  if (!snowball_) return word;
  stem_.clear();
  while (true) {
    const std::string_view part = word.substr(0, word.find('_'));
    const sb_symbol* const stem =
        sb_stemmer_stem(snowball_.get(), reinterpret_cast<const sb_symbol*>(part.data()),
                        static_cast<int>(part.size()));
    if (stem == nullptr) throw std::bad_alloc();
    const auto size = static_cast<std::size_t>(sb_stemmer_length(snowball_.get()));
    stem_ += size == 0 ? part : std::string_view(reinterpret_cast<const char*>(stem), size);
    if (part.size() == word.size()) return stem_;
    stem_ += '_';
    word.remove_prefix(part.size() + 1);
  }
}

}  // namespace ldatrain::corpus
