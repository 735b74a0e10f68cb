#include "tests/fuzz/inputs.hpp"
#include "tests/fuzz/targets.hpp"

namespace ldatrain::fuzz {
namespace {

void run_tables(std::string_view bytes) {
  const unsigned choice = take_choice(bytes);
  corpus::Source source;
  source.format = (choice & 1) != 0 ? Format::kTsv : Format::kCsv;
  if ((choice & 2) != 0) source.text_fields = {"2", "title"};
  if ((choice & 4) != 0) source.id_field = "1";
  if ((choice & 8) != 0) source.header = (choice & 16) != 0;
  if ((choice & 32) != 0) source.separator = ' ';
  if ((choice & 64) != 0) source.quote = '\0';
  load_bytes(bytes, source);
}

Seeds table_seeds() {
  return {"\0id,year,text\r\n1,1990,\"red, \"\"fox\"\"\"\r\n2,,\"blue\njay\"\r\n"s,
          "\0Title\n\n'a';'the red fox'\n;\n'b';'a blue jay'\n"s,
          "\7id\tbody\ttitle\n1\t\"red\" fox\towl\n"};
}

const Registration kTables({"tables", run_tables, table_seeds});

}  // namespace
}  // namespace ldatrain::fuzz
