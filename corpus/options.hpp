#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "corpus/team.hpp"

namespace ldatrain::corpus {

enum class Format : std::uint8_t {
  kAuto,
  kLines,
  kDir,
  kCsv,
  kTsv,
  kJsonl,
  kUci,
  kLdac,
  kSvmlight,
  kMm,
  kMallet,
  kGibbsLda,
  kJson
};
inline constexpr std::array<std::string_view, 13> kFormatNames = {
    "auto", "lines",    "dir", "csv",    "tsv",      "jsonl", "uci",
    "ldac", "svmlight", "mm",  "mallet", "gibbslda", "json"};

/// Whether a format holds counts of word ids, not text.
constexpr bool is_counted(Format format) { return format >= Format::kUci && format <= Format::kMm; }

/// How many times its own size a compressed file may unpack to, once that is over 64 MiB.
inline constexpr std::uint64_t kMaxExpansion = 1000;

enum class TokenizerKind : std::uint8_t { kUnicode, kWhitespace };
inline constexpr std::array<std::string_view, 2> kTokenizerNames = {"unicode", "whitespace"};

/// Where the documents are and how to read them. Whatever is left unset is detected.
struct Source {
  std::vector<std::filesystem::path> paths;  ///< Files, folders or globs; "-" is standard input.
  std::filesystem::path skipped_folder;      ///< Never read: the output, if it lies among them.
  Format format = Format::kAuto;
  std::filesystem::path vocabulary;      ///< For formats that hold word ids.
  std::vector<std::string> text_fields;  ///< Names, or column numbers from 1.
  std::string id_field;
  std::optional<std::string> encoding;  ///< Any name that ICU knows.
  std::optional<char> separator;
  std::optional<char> quote;  ///< '\0': no character quotes a field.
  std::optional<bool> header;
  bool keep_notes = false;                          ///< Also collect excerpts and metadata.
  const std::vector<std::string>* texts = nullptr;  ///< If set, these UTF-8 documents, not files.
  const Team* team = &Team::alone();                ///< Each member loads a share of the documents.
  std::uint64_t max_expansion = kMaxExpansion;      ///< 0: no limit.
};

/// How text becomes words. A model keeps these, so that new text is read the same way.
struct WordRules {
  TokenizerKind tokenizer = TokenizerKind::kUnicode;
  bool lowercase = true;
  std::uint32_t min_length = 2;        ///< In characters. A single ideograph is always long enough.
  std::vector<std::string> stopwords;  ///< One that ends in an apostrophe is an elided prefix.
  bool strip = false;                  ///< Drop URLs, e-mail addresses and markup.
  std::string stem = {};  ///< A stemmer's language code; "auto" until load(); empty for none.
  std::vector<std::string> phrases = {};  ///< Pairs to join, each as "first second", stemmed.

  // Requests to load(), which adds what it finds to the fields above and clears these.
  bool detect_stopwords = false;
  bool find_phrases = false;

  bool operator==(const WordRules&) const = default;
};

/// Which words to keep, by the documents that they occur in. Unset: chosen by corpus size.
struct Pruning {
  std::optional<std::uint64_t> min_df;  ///< A number of documents.
  std::optional<double> max_df;         ///< A share of the documents.
};

}  // namespace ldatrain::corpus
