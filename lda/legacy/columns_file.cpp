#include "lda/legacy/columns_file.hpp"

#include <fmt/format.h>
#include <simdjson.h>

#include "corpus/base/error.hpp"
#include "corpus/bytes/byte_stream.hpp"

namespace ldatrain::lda {

std::vector<corpus::Column> read_columns_file(const std::filesystem::path& path,
                                              std::size_t documents) {
  const auto require = [&](bool condition) {
    if (condition) return;
    throw corpus::InputError(
        fmt::format("{}: it must be a JSON object with an array of {} strings for each column",
                    corpus::display_name(path), documents));
  };
  simdjson::dom::parser parser;
  simdjson::dom::object object;
  require(parser.load(path.string()).get(object) == simdjson::SUCCESS);
  std::vector<corpus::Column> columns;
  for (const simdjson::dom::key_value_pair member : object) {
    corpus::Column& column = columns.emplace_back();
    column.name = member.key;
    simdjson::dom::array values;
    require(member.value.get(values) == simdjson::SUCCESS);
    for (const simdjson::dom::element value : values) {
      std::string_view text;
      require(value.get(text) == simdjson::SUCCESS);
      column.values.emplace_back(text);
    }
    require(column.values.size() == documents);
  }
  return columns;
}

}  // namespace ldatrain::lda
