#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "corpus/byte_stream.hpp"
#include "corpus/options.hpp"

namespace ldatrain::corpus {

/// Unpacks gzip, zstd, xz or bzip2, told apart by their first bytes; other data passes through.
/// Concatenated members are all read, and their checksums verified.
std::unique_ptr<ByteStream> decompress(std::unique_ptr<ByteStream> packed, const std::string& name,
                                       std::uint64_t max_expansion = kMaxExpansion);

/// `path` without a final .gz, .zst, .xz or .bz2.
std::filesystem::path without_compression_suffix(std::filesystem::path path);

}  // namespace ldatrain::corpus
