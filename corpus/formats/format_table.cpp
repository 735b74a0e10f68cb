#include "corpus/formats/format_table.hpp"

#include <string>

#include "corpus/base/strings.hpp"
#include "corpus/bytes/decompress.hpp"

namespace ldatrain::corpus {

Format format_by_name(const std::filesystem::path& path) {
  const std::string name = ascii_lower(without_compression_suffix(path).filename().string());
  for (const FormatInfo& format : kFormats) {
    for (std::string_view patterns = format.file_names; !patterns.empty();) {
      std::string_view suffix = take_field(patterns);
      const std::string_view prefix = take_until(suffix, '*');
      if (name.starts_with(prefix) && name.ends_with(suffix)) return format.value;
    }
  }
  return Format::kAuto;
}

Format format_by_content(std::string_view sample, bool whole) {
  for (const FormatInfo& format : kFormats) {
    if (format.matches != nullptr && format.matches({sample, whole})) return format.value;
  }
  return Format::kLines;
}

}  // namespace ldatrain::corpus
