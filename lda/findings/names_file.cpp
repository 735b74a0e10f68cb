#include "lda/findings/names_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"
#include "lda/findings/sheet_reader.hpp"

namespace ldatrain::lda {

void read_topic_names(const std::filesystem::path& path, std::size_t topics, Edits& edits) {
  SheetReader sheet(path);
  std::size_t topic_place = 0;
  std::size_t name_place = 1;
  std::size_t width = 2;
  std::set<std::uint64_t> named;
  std::vector<std::string> cells;
  for (bool is_first = true; sheet.next(cells); is_first = false) {
    if (is_first && !corpus::parse_number<double>(corpus::trim(cells.front()))) {
      topic_place = place_in_header(cells, "topic");
      name_place = place_in_header(cells, "name");
      width = cells.size();
      if (std::max(topic_place, name_place) == width)
        sheet.fail("the header must have the columns 'topic' and 'name'; correct it");
      continue;
    }
    if (cells.size() > width)
      sheet.fail("the row has too many fields; put a name that has the separator in quotes");
    cells.resize(width);
    const double topic =
        corpus::parse_number<double>(corpus::trim(cells[topic_place])).value_or(-1);
    if (topic != std::floor(topic) || topic < 0 || topic >= static_cast<double>(topics)) {
      sheet.fail(fmt::format("there is no topic {}; the model has topics 0 to {}",
                             corpus::in_quotes(cells[topic_place]), topics - 1));
    }
    if (!named.insert(static_cast<std::uint64_t>(topic)).second)
      sheet.fail(fmt::format("topic {} is named twice; keep one of the two", topic));
    edits.names.emplace_back(static_cast<std::uint64_t>(topic), plain_cell(cells[name_place]));
  }
  if (named.empty()) sheet.fail("it names no topic; write a line 'number<tab>name' for each");
}

}  // namespace ldatrain::lda
