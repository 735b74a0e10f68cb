#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>

#include "corpus/bytes/byte_stream.hpp"

namespace ldatrain::corpus {

/// How many times its own size a compressed file may unpack to, once that is over 64 MiB.
inline constexpr std::uint64_t kMaxExpansion = 1000;

/// Unpacks gzip, zstd, xz or bzip2, told apart by their first bytes; other data passes through.
/// Concatenated members are all read, and their checksums verified.
std::unique_ptr<ByteStream> decompress(std::unique_ptr<ByteStream> packed, const std::string& name,
                                       std::uint64_t max_expansion = kMaxExpansion);

/// `path` without a final .gz, .zst, .xz or .bz2.
std::filesystem::path without_compression_suffix(std::filesystem::path path);

}  // namespace ldatrain::corpus
