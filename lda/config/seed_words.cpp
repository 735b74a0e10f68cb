#include "lda/config/seed_words.hpp"

#include <algorithm>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/bytes/line_reader.hpp"

namespace ldatrain::lda {

SeedGroup parse_seed_group(std::string_view text) {
  SeedGroup group;
  // A name may hold ": ", and a word ":".
  std::size_t colon = text.rfind(": ");
  if (colon == std::string_view::npos) colon = text.find(':');
  if (colon != std::string_view::npos) {
    group.name = corpus::trim(text.substr(0, colon));
    text.remove_prefix(colon + 1);
  }
  const std::string_view separators = text.find(',') == std::string_view::npos ? " \t\n" : ",";
  while (!text.empty()) {
    const std::size_t end = std::min(text.find_first_of(separators), text.size());
    const std::string_view word = corpus::trim(text.substr(0, end));
    if (!word.empty()) group.words.emplace_back(word);
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return group;
}

std::string show_seed_group(const SeedGroup& group) {
  std::string text = group.name + ":";
  for (const std::string& word : group.words) ((text += ' ') += word) += ',';
  if (group.words.size() > 1) text.pop_back();
  return text;
}

std::vector<SeedGroup> read_seed_groups(const std::filesystem::path& path) {
  std::vector<SeedGroup> groups;
  corpus::LineReader lines(path);
  for (std::string_view line; lines.next(line);) {
    // A spreadsheet adds quotes, and commas to empty rows.
    std::string plain(line);
    std::erase(plain, '"');
    line = corpus::trim(plain);
    if (line.find_first_not_of(", ") == std::string_view::npos || line.starts_with('#')) continue;
    groups.push_back(parse_seed_group(line));
    if (groups.back().words.empty()) {
      lines.fail("the line has no seed words; write it as 'sport: goal, team'");
    }
  }
  if (groups.empty()) {
    throw corpus::InputError(lines.name() +
                             ": no seed words; write lines like 'sport: goal, team'");
  }
  return groups;
}

}  // namespace ldatrain::lda
