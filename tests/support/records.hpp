#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "corpus/base/strings.hpp"
#include "corpus/sources/inputs.hpp"
#include "tests/support/files.hpp"

namespace ldatrain::testing {

/// A test that reads the records of one file, as they are before tokenising.
class WithRecords : public WithFiles {
 protected:
  /// Each record as "id: text", or as its text if it has no id, with single spaces.
  std::vector<std::string> read(const std::string& name, std::string_view bytes) {
    source.paths = {write(name, bytes)};
    source.keep_notes = true;
    const corpus::InputFile file = corpus::list_inputs(source).front();
    return read(*corpus::read_records(corpus::open_input(file, source), source));
  }

  std::vector<std::string> read(corpus::RecordReader& reader) {
    std::vector<std::string> all;
    for (corpus::Record record; reader.next(record); record = {}) {
      if (all.empty()) first = record;
      std::string& line = all.emplace_back(record.id ? *record.id + ":" : "");
      std::string_view rest = record.text;
      for (auto word = corpus::take_field(rest); !word.empty(); word = corpus::take_field(rest))
        (line += line.empty() ? "" : " ") += word;
    }
    fields = reader.fields();
    warnings = reader.warnings();
    return all;
  }

  std::string refusal(const std::string& name, std::string_view bytes) {
    return testing::refusal([&] { read(name, bytes); });
  }

  /// A sentence of `words` words, which differs for each `number`.
  static std::string sentence(int number, int words = 12) {
    const std::vector<std::string> pool = {"river", "stone",  "falls", "under", "quiet", "morning",
                                           "birds", "gather", "near",  "old",   "mill"};
    std::string text = "The";
    for (int i = 1, rest = number; i < words; ++i, rest /= 11)
      text += " " + pool[(rest + (i * i)) % pool.size()];
    return text;
  }

  /// The rows that `row` gives for the numbers from 0 to `count` - 1, each on a line.
  template <class MakeRow>
  static std::string rows(int count, const MakeRow& row) {
    std::string text;
    for (int i = 0; i < count; ++i) text += row(i, std::to_string(i)) + "\n";
    return text;
  }

  corpus::Source source;
  corpus::Record first;
  corpus::Fields fields;
  std::vector<std::string> warnings;
};

}  // namespace ldatrain::testing
