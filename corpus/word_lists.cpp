#include "corpus/word_lists.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>
#include <unordered_map>

#include "corpus/error.hpp"
#include "corpus/line_reader.hpp"
#include "corpus/strings.hpp"

namespace ldatrain::corpus {
namespace {

constexpr std::string_view kEnglish =
    // Determiners and quantities
    "a an the this that these those each every either neither another other others such some any "
    "no none all both few fewer little less least many much more most several enough own same "
    "lot lots various certain whole "
    "one ones two three four five six seven eight nine ten first second third last next once twice "
    // Pronouns
    "i me my mine myself we us our ours ourselves you your yours yourself yourselves he him his "
    "himself she her hers herself it its itself they them their theirs themselves "
    "who whom whose which what whoever whichever whatever anybody anyone anything everybody "
    "everyone everything nobody nothing somebody someone something thing things "
    // Prepositions
    "about above according across after against along alongside amid among amongst around as at "
    "before behind below beneath beside besides between beyond by concerning despite down during "
    "except for from in inside into like near of off on onto out outside over past per regarding "
    "since through throughout till to toward towards under unlike until unto up upon versus via "
    "with within without "
    // Conjunctions and linking words
    "and or nor but so yet if unless because although though while whilst whereas whether than "
    "then when whenever where wherever whereby wherein why how however hence thus therefore "
    "thereby therein thereof thereafter hereby herein moreover furthermore nevertheless "
    "nonetheless otherwise meanwhile instead accordingly consequently also too anyway anyhow "
    // Auxiliaries and their contractions
    "am is are was were be been being have has had having do does did doing done can cannot could "
    "may might must shall should will would ought "
    "ain't aren't isn't wasn't weren't haven't hasn't hadn't don't doesn't didn't can't couldn't "
    "mustn't needn't shan't shouldn't won't wouldn't dont doesnt didnt isnt cant "
    "i'm i've i'd i'll we're we've we'd we'll you're you've you'd you'll he'd he'll she'd she'll "
    "it'd it'll they're they've they'd they'll that'll there'll who'd who'll who've "
    "could've should've would've "
    // Adverbs of time, place and degree
    "not never always often sometimes usually ever again already still just now soon later ago "
    "here there anywhere everywhere nowhere somewhere elsewhere away back forth further together "
    "very quite rather really almost nearly only even else well somewhat somehow maybe perhaps "
    "probably possibly certainly definitely actually simply merely mainly mostly especially "
    "particularly entirely exactly clearly obviously apparently currently indeed likely "
    // Verbs of little content
    "get gets got gotten getting go goes went gone going come comes came coming make makes made "
    "making take takes took taken taking give gives gave given giving put puts let lets keep keeps "
    "kept say says said saying tell tells told ask asks asked see sees saw seen seeing look looks "
    "looked looking seem seems seemed know knows knew known think thinks want wants wanted need "
    "needs needed try tries tried trying use uses used using become becomes became able "
    // Courtesies, fillers and abbreviations
    "yes yeah oh ok okay hi hello please thank thanks sure way ways "
    "mr mrs ms etc eg ie vs et al re "
    // What web addresses and markup leave behind
    "http https www com edu org html br nbsp quot amp";

void append_fields(std::string_view text, std::vector<std::string>& words) {
  for (auto word = take_field(text); !word.empty(); word = take_field(text)) {
    words.emplace_back(word);
  }
}

}  // namespace

std::vector<std::string> english_stopwords() {
  std::vector<std::string> words;
  append_fields(kEnglish, words);
  return words;
}

std::vector<std::string> read_stopwords(const std::filesystem::path& path) {
  std::vector<std::string> words;
  LineReader lines(path);
  for (std::string_view line; lines.next(line);) {
    std::string text(line.substr(0, line.find('#')));
    std::ranges::replace_if(text, [](char c) { return c == ',' || c == ';' || c == '"'; }, ' ');
    append_fields(text, words);
  }
  return words;
}

std::vector<std::string> read_vocabulary(const std::filesystem::path& path) {
  std::vector<std::string> words;
  std::unordered_map<std::string, std::uint64_t> first_line;
  LineReader lines(path);
  for (std::string_view line; lines.next(line);) {
    std::string word(trim(line));
    if (word.empty()) continue;
    if (lines.line_number() != words.size() + 1) {
      throw InputError(lines.name(), words.size() + 1,
                       "a blank line would shift the numbers of the words after it; remove it");
    }
    std::ranges::replace_if(word, is_space, '_');
    if (const auto [at, added] = first_line.emplace(word, lines.line_number()); !added) {
      lines.fail(fmt::format("{} is also on line {}; give each word its own spelling",
                             in_quotes(word), at->second));
    }
    words.push_back(std::move(word));
  }
  if (words.empty()) {
    throw InputError(
        fmt::format("{}: the vocabulary is empty; list one word a line", lines.name()));
  }
  return words;
}

}  // namespace ldatrain::corpus
