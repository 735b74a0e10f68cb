#pragma once

#include <span>
#include <string>
#include <string_view>

/// What makes two spellings one word, beyond Unicode's normalisation and case folding.
namespace ldatrain::corpus {

/// Drops the vowel marks of Arabic and Hebrew, tatweel, soft hyphens and the second dot that
/// folding gives İ, and makes hyphens and apostrophes plain. `word` is in NFKC.
void simplify_spelling(std::string& word);

/// Turns each I into ı, except in a name such as COVID-19. Standard folding can do the rest.
void lower_turkish_i(std::string& text);

/// Whether ı and İ are as common in `documents` as only Turkish and Azerbaijani make them.
bool has_turkish_casing(std::span<const std::string> documents);

/// Whether `text` is too long to be Turkish or Azerbaijani, for one with none of their letters.
bool is_evidently_not_turkish(std::string_view text);

/// Puts the Hebrew sign ״ for a quotation mark between two Hebrew letters, as in abbreviations.
void mend_gershayim(std::string& text);

}  // namespace ldatrain::corpus
