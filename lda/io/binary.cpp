#include "lda/io/binary.hpp"

#include <fmt/format.h>
#include <simdjson.h>
#include <xxhash.h>

#include "corpus/base/error.hpp"
#include "corpus/bytes/byte_stream.hpp"

namespace ldatrain::lda {

Checksum checksum_of(std::string_view bytes) { return XXH3_64bits(bytes.data(), bytes.size()); }

Decoder::Decoder(const BinaryFormat& format, std::string_view bytes, std::string name)
    : format_(format), rest_(bytes), name_(std::move(name)) {
  if (!bytes.starts_with(format.magic)) {
    throw corpus::InputError(fmt::format("{}: not an ldatrain {}, or a damaged one; {}", name_,
                                         format.noun, format.cure));
  }
  rest_.remove_prefix(format.magic.size());
  version_ = number<std::uint32_t>();
  Checksum stored = 0;
  require(rest_.size() >= sizeof stored, "it is cut short");
  rest_.remove_suffix(sizeof stored);
  bytes.copy(reinterpret_cast<char*>(&stored), sizeof stored, bytes.size() - sizeof stored);
  require(stored == checksum_of(bytes.substr(0, bytes.size() - sizeof stored)),
          "its checksum does not match");
  if (version_ < 1 || version_ > format.version) {
    throw corpus::InputError(fmt::format(
        "{}: the {} has format version {}, but this release reads up to {}; upgrade ldatrain",
        name_, format.noun, version_, format.version));
  }
}

void refuse_damaged(const BinaryFormat& format, std::string_view name, std::string_view fault) {
  throw corpus::InputError(
      fmt::format("{}: the {} is damaged ({}); {}", name, format.noun, fault, format.cure));
}

void Decoder::require(bool condition, std::string_view fault) const {
  if (!condition) refuse_damaged(format_, name_, fault);
}

std::string_view Decoder::take(std::uint64_t count, std::size_t size) {
  require(count <= rest_.size() / size, "it is cut short");
  const std::string_view data = rest_.substr(0, count * size);
  rest_.remove_prefix(data.size());
  return data;
}

void Decoder::strings(std::vector<std::string>& values) {
  for (auto left = number<std::uint64_t>(); left > 0; --left) {
    array(values.emplace_back());
    require(simdjson::validate_utf8(values.back()), "a word is not UTF-8");
  }
}

std::string read_binary(const BinaryFormat& format, const std::filesystem::path& path) {
  corpus::Lookahead file(corpus::open_file(path));
  std::string bytes;
  for (auto block = file.peek(); !block.empty(); block = file.peek()) {
    bytes.append(block.data(), block.size());
    file.consume(block.size());
    if (!bytes.starts_with(format.magic)) break;
  }
  return bytes;
}

}  // namespace ldatrain::lda
