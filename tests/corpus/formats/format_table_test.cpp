#include "corpus/formats/format_table.hpp"

#include <gmock/gmock.h>

namespace ldatrain::corpus {
namespace {

TEST(FormatTable, EachRowHasOneReader) {
  for (const FormatInfo& format : kFormats) {
    const bool is_table = format.value == Format::kWide || format.value == Format::kLong;
    EXPECT_EQ(format.read_counts != nullptr, is_counted(format.value) && !is_table) << format.name;
    EXPECT_EQ(format.read_text == nullptr, is_counted(format.value)) << format.name;
  }
}

TEST(FormatTable, NamesMatchInAnyCaseAndUnderCompression) {
  EXPECT_EQ(format_by_name("a/News.CSV.gz"), Format::kCsv);
  EXPECT_EQ(format_by_name("a.jsonl"), Format::kJsonl);
  EXPECT_EQ(format_by_name("docword.kos.txt.gz"), Format::kUci);
  EXPECT_EQ(format_by_name("docword.txt"), Format::kUci);
  EXPECT_EQ(format_by_name("vocab.kos.txt"), Format::kAuto);
}

}  // namespace
}  // namespace ldatrain::corpus
