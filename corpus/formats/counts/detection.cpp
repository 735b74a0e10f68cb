#include "corpus/formats/counts/detection.hpp"

#include <algorithm>
#include <array>

#include "corpus/formats/counts/long_table.hpp"
#include "corpus/formats/counts/wide_table.hpp"

namespace ldatrain::corpus {

Format count_table_format(Sample sample, Format format, const Source& source) {
  constexpr std::array kMayBeCounts = {Format::kCsv, Format::kTsv, Format::kXlsx, Format::kOds,
                                       Format::kLines};
  if (std::ranges::count(kMayBeCounts, format) == 0 || !source.text_fields.empty()) return format;
  const CountHead head = head_of_counts(sample, source);
  if (head.rows.empty()) return format;
  if (is_long_table(head, source)) return Format::kLong;
  return is_wide_table(head, sample.is_whole_file, source) ? Format::kWide : format;
}

}  // namespace ldatrain::corpus
