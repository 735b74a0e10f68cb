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
  if ((choice & 128) != 0) source.trained_on = {.text = {"gist"}, .id = "n"};
  load_bytes(bytes, source);
}

Seeds table_seeds() {
  return {"\0id,year,text\r\n1,1990,\"red, \"\"fox\"\"\"\r\n2,,\"blue\njay\"\r\n"s,
          "\0Title\n\n'a';'the red fox'\n;\n'b';'a blue jay'\n"s,
          "\7id\tbody\ttitle\n1\t\"red\" fox\towl\n",
          "\1PT\tTI\tAB\tPY\tUT\nJ\t\"Red\tThe fox runs.\t1999\tWOS:1\t\n",
          "\0V1,Q1\nResponseID,Why?\n{'ImportId': 'a'},\nR_1,<p>the red fox</p>\nR_2,\n"s,
          "\0id,pros,cons\n1,\"['red', 'fox']\",www.a.org 今天下雨 a jay\n1,NA,\n"s,
          "\200n,gist\na,red fox\n"};
}

const Registration kTables({"tables", run_tables, table_seeds});

}  // namespace
}  // namespace ldatrain::fuzz
