#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "corpus/bytes/line_reader.hpp"
#include "corpus/formats/counts/named_counts.hpp"

/// The counts that 10x Genomics' Cell Ranger writes: a Matrix Market file of features by cells,
/// beside a list of each.
namespace ldatrain::corpus {

/// Whether a list of features or barcodes lies beside `matrix`, and no vocabulary does.
bool is_ten_x_matrix(const std::filesystem::path& matrix);

/// Those of a folder's `files`. A raw matrix is left out if its filtered one is there.
std::vector<std::filesystem::path> ten_x_matrices(std::span<const std::filesystem::path> files);

/// A name for each matrix, from the parts of their paths that differ. Empty for one alone.
std::vector<std::string> sample_names(std::span<const std::filesystem::path> matrices);

/// `lines` are those of `matrix`. Unless `sample` is empty, it is put before each barcode, and in
/// the column "sample".
void read_ten_x(LineReader& lines, const std::filesystem::path& matrix, const std::string& sample,
                NamedCounts& counts);

}  // namespace ldatrain::corpus
