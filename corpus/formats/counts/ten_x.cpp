#include "corpus/formats/counts/ten_x.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <iterator>
#include <limits>
#include <set>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "corpus/base/log.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/bytes/mount.hpp"
#include "corpus/formats/count_readers.hpp"

namespace ldatrain::corpus {
namespace {

namespace fs = std::filesystem;

constexpr WordId kSkippedFeature = std::numeric_limits<WordId>::max();

std::string with_last_replaced(std::string text, std::string_view old, std::string_view with) {
  const std::size_t at = text.rfind(old);
  return at == std::string::npos ? text : text.replace(at, old.size(), with);
}

/// GEO puts the name of the sample before or after "matrix", or in its place.
fs::path list_beside(const fs::path& matrix, const std::string& list, const char* extension) {
  const fs::path name = without_compression_suffix(matrix).filename();
  if (name.extension() != ".mtx") return {};
  const std::string stem = name.stem().string();
  const std::string replaced = with_last_replaced(stem, "matrix", list);
  const std::string appended = stem + "_" + list;
  const std::array candidates = {replaced == stem ? appended : replaced, appended,
                                 stem + "." + list, list};
  for (const std::string& candidate : candidates) {
    for (const char* packing : {"", ".gz", ".zst", ".xz", ".bz2"}) {
      fs::path path = matrix.parent_path() / (candidate + extension + packing);
      if (is_file(path)) return path;
    }
  }
  return {};
}

fs::path barcodes_beside(const fs::path& matrix) { return list_beside(matrix, "barcodes", ".tsv"); }

fs::path features_beside(const fs::path& matrix) {
  fs::path path = list_beside(matrix, "features", ".tsv");
  if (path.empty()) path = list_beside(matrix, "genes", ".tsv");
  return path.empty() ? list_beside(matrix, "peaks", ".bed") : path;
}

std::string_view take_tab_field(std::string_view& line) {
  std::string_view field = trim(take_until(line, '\t'));
  if (field.size() > 2 && field.starts_with('"') && field.ends_with('"'))
    field = field.substr(1, field.size() - 2);
  return field;
}

struct Feature {
  std::string name;
  bool is_gene = false;
};

/// A line is "id symbol type", or fewer of those; for a peak it is "chromosome start end".
std::vector<Feature> read_features(const fs::path& path) {
  const bool has_peaks = without_compression_suffix(path).extension() == ".bed";
  std::vector<Feature> features;
  LineReader lines(path);
  for (std::string_view line; next_filled(lines, line);) {
    const std::string_view first = take_tab_field(line);
    const std::string_view second = take_tab_field(line);
    const std::string_view third = take_tab_field(line);
    const bool is_peak =
        has_peaks || (parse_number<std::uint64_t>(second) && parse_number<std::uint64_t>(third));
    features.push_back({is_peak ? fmt::format("{}:{}-{}", first, second, third)
                                : std::string(second.empty() ? first : second),
                        third == "Gene Expression"});
  }
  return features;
}

/// Different genes may share a symbol. The later ones get "-1", "-2" and so on, as in Scanpy.
void make_names_unique(std::vector<Feature>& features) {
  std::unordered_set<std::string> taken;
  for (const Feature& feature : features) taken.insert(feature.name);
  std::unordered_map<std::string, std::uint64_t> last_suffix;
  for (Feature& feature : features) {
    const auto [at, is_first] = last_suffix.try_emplace(feature.name, 0);
    if (is_first) continue;
    do {
      feature.name = fmt::format("{}-{}", at->first, ++at->second);
    } while (!taken.insert(feature.name).second);
  }
}

}  // namespace

bool is_ten_x_matrix(const fs::path& matrix) {
  return (!barcodes_beside(matrix).empty() || !features_beside(matrix).empty()) &&
         vocabulary_beside(matrix).empty();
}

std::vector<fs::path> ten_x_matrices(std::span<const fs::path> files) {
  std::vector<fs::path> matrices;
  std::ranges::copy_if(files, std::back_inserter(matrices), is_ten_x_matrix);
  std::set<std::string> raw;
  for (const fs::path& matrix : matrices) {
    std::string twin = with_last_replaced(matrix.string(), "filtered", "raw");
    if (twin != matrix.string()) raw.insert(std::move(twin));
  }
  std::erase_if(matrices, [&](const fs::path& matrix) { return raw.contains(matrix.string()); });
  return matrices;
}

std::vector<std::string> sample_names(std::span<const fs::path> matrices) {
  // Each path as its folders and then the prefix of its file.
  std::vector<std::vector<std::string>> paths;
  std::unordered_map<std::string, std::size_t> paths_with;
  for (const fs::path& matrix : matrices) {
    const fs::path folder = matrix.parent_path();
    std::vector<std::string>& parts = paths.emplace_back();
    for (const fs::path& part : folder) parts.push_back(part.string());
    std::string prefix =
        with_last_replaced(without_compression_suffix(matrix).stem().string(), "matrix", "");
    prefix.erase(prefix.find_last_not_of("_.-") + 1);
    parts.push_back(prefix.erase(0, prefix.find_first_not_of("_.-")));
    for (const std::string& part : std::set(parts.begin(), parts.end())) ++paths_with[part];
  }
  std::vector<std::string> names;
  for (const std::vector<std::string>& parts : paths) {
    std::string& name = names.emplace_back();
    for (const std::string& part : parts) {
      if (!part.empty() && paths_with[part] < paths.size())
        (name += name.empty() ? "" : "_") += part;
    }
  }
  return names;
}

void read_ten_x(LineReader& lines, const fs::path& matrix, const std::string& sample,
                NamedCounts& counts) {
  const fs::path feature_list = features_beside(matrix);
  const fs::path barcode_list = barcodes_beside(matrix);
  if (feature_list.empty() || barcode_list.empty()) {
    throw InputError(fmt::format(
        "{}: a 10x Genomics matrix needs its {} beside it; put that there, or set "
        "corpus.vocabulary",
        lines.name(), feature_list.empty() ? "features.tsv or genes.tsv" : "barcodes.tsv"));
  }
  std::vector<Feature> features = read_features(feature_list);
  make_names_unique(features);
  // Antibody tags have far higher counts than genes, and would fill the topics.
  const bool has_genes = std::ranges::any_of(features, &Feature::is_gene);
  std::vector<WordId> words;
  words.reserve(features.size());
  for (const Feature& feature : features)
    words.push_back(feature.is_gene || !has_genes ? counts.word(feature.name) : kSkippedFeature);

  const std::uint64_t first_cell = counts.documents();
  LineReader barcodes(barcode_list);
  for (std::string_view line; next_filled(barcodes, line);) {
    const std::uint64_t cell = counts.new_document(
        fmt::format("{}{}{}", sample, sample.empty() ? "" : "_", take_tab_field(line)));
    if (!sample.empty()) counts.label(cell, "sample", sample);
  }
  const std::uint64_t cells = counts.documents() - first_cell;
  if (counts.keeps_documents()) {
    const auto skipped = std::ranges::count(words, kSkippedFeature);
    logger().info("{}: 10x Genomics counts of {} cells and {} features{}", lines.name(), cells,
                  std::ssize(words) - skipped,
                  skipped > 0 ? fmt::format(", without {} that are not genes", skipped) : "");
  }
  read_feature_matrix(
      lines, words.size(), cells,
      [&](std::uint32_t cell, WordId feature, std::uint32_t count) {
        const WordId word = words[feature - 1];
        if (word != kSkippedFeature) counts.add(first_cell + cell, word, count);
      },
      counts.threads());
  counts.end_file(lines);
}

}  // namespace ldatrain::corpus
