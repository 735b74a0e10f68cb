#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"
#include "lda/effects/student.hpp"
#include "lda/findings/intrusion.hpp"
#include "lda/findings/sheet_reader.hpp"

namespace ldatrain::lda {
namespace {

using Cells = std::vector<std::string>;

struct KeyItem {
  std::int64_t topic;
  std::size_t intruder;  ///< From 1.
};
using IntrusionKey = std::map<std::string, KeyItem>;

struct Tally {
  std::int64_t answers = 0;
  std::int64_t right = 0;
};
/// By task and topic. The topic -1 is the whole task.
using Tallies = std::map<std::pair<std::string, std::int64_t>, Tally>;

/// Reads the header, and returns the places of `names` in it.
std::vector<std::size_t> read_header(SheetReader& sheet, Cells& header,
                                     std::initializer_list<std::string_view> names) {
  sheet.next(header);
  std::vector<std::size_t> places;
  for (const std::string_view name : names) {
    places.push_back(place_in_header(header, name));
    if (places.back() == header.size())
      sheet.fail(
          fmt::format("the header lacks the column '{}'; keep the sheet's first line", name));
  }
  return places;
}

IntrusionKey read_key(const std::filesystem::path& path) {
  SheetReader sheet(path);
  Cells header;
  const std::vector<std::size_t> places = read_header(sheet, header, {"item", "topic", "intruder"});
  IntrusionKey key;
  for (Cells cells; sheet.next(cells);) {
    cells.resize(header.size());
    const auto topic = corpus::parse_number<std::uint32_t>(plain_cell(cells[places[1]]));
    const auto intruder = corpus::parse_number<std::size_t>(plain_cell(cells[places[2]]));
    if (!topic || !intruder)
      sheet.fail("the topic and the intruder must be numbers; use the key as it was written");
    key[plain_cell(cells[places[0]])] = {*topic, *intruder};
  }
  return key;
}

/// The number of the choice that the answer names, by that number or by its text. 0 if none.
std::size_t choice_of(const std::string& answer, const Cells& header, const Cells& cells) {
  for (std::size_t choice = 1;; ++choice) {
    const std::size_t place = place_in_header(header, std::to_string(choice));
    if (place == header.size()) return 0;
    if (corpus::parse_number<double>(answer) == static_cast<double>(choice) ||
        corpus::ascii_lower(answer) == corpus::ascii_lower(plain_cell(cells[place])))
      return choice;
  }
}

void add_answers(const std::filesystem::path& path, const IntrusionKey& key, Tallies& tallies) {
  SheetReader sheet(path);
  Cells header;
  const std::vector<std::size_t> places = read_header(sheet, header, {"item", "answer"});
  bool has_any = false;
  for (Cells cells; sheet.next(cells);) {
    cells.resize(header.size());
    const auto item = key.find(plain_cell(cells[places[0]]));
    if (item == key.end()) {
      sheet.fail(fmt::format("the key has no item {}; use the key that was written with this sheet",
                             corpus::in_quotes(cells[places[0]])));
    }
    const std::string answer = plain_cell(cells[places[1]]);
    if (answer.empty()) continue;
    const std::size_t choice = choice_of(answer, header, cells);
    if (choice == 0) {
      sheet.fail(fmt::format("the answer {} is none of the choices; write the choice's number",
                             corpus::in_quotes(answer)));
    }
    for (const std::int64_t topic : {std::int64_t{-1}, item->second.topic}) {
      Tally& tally = tallies[{item->first.starts_with('w') ? "word" : "topic", topic}];
      ++tally.answers;
      tally.right += choice == item->second.intruder ? 1 : 0;
    }
    has_any = true;
  }
  if (!has_any)
    sheet.fail("it has no answers; write the intruders' numbers in the column 'answer'");
}

}  // namespace

ResultTable score_intrusion(const std::filesystem::path& key,
                            std::span<const std::filesystem::path> sheets) {
  const IntrusionKey items = read_key(key);
  Tallies tallies;
  for (const std::filesystem::path& sheet : sheets) add_answers(sheet, items, tallies);
  ResultTable table{{"task", "topic", "answers", "precision", "low", "high", "chance"}};
  for (const auto& [place, tally] : tallies) {
    const auto& [task, topic] = place;
    const auto answers = static_cast<double>(tally.answers);
    const double precision = static_cast<double>(tally.right) / answers;
    const Interval interval = proportion_interval(precision, 0, 1 / answers, normal_deviate(0.05));
    table.rows.push_back({task, topic < 0 ? "all" : std::to_string(topic), tally.answers, precision,
                          interval.low, interval.high, task == "word" ? 1.0 / 6 : 1.0 / 4});
  }
  return table;
}

}  // namespace ldatrain::lda
