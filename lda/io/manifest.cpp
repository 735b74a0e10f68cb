#include "lda/io/manifest.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <algorithm>
#include <fstream>
#include <new>

#include "corpus/base/strings.hpp"
#include "lda/io/model_file.hpp"
#include "lda/io/output_file.hpp"

namespace ldatrain::lda {

Fingerprint::Fingerprint() : state_(XXH3_createState(), XXH3_freeState) {
  if (!state_) throw std::bad_alloc();
  XXH3_64bits_reset(state_.get());
}

// NOLINTNEXTLINE(readability-make-member-function-const): it changes the state
void Fingerprint::add(std::string_view bytes) {
  XXH3_64bits_update(state_.get(), bytes.data(), bytes.size());
}

std::uint64_t Fingerprint::value() const { return XXH3_64bits_digest(state_.get()); }

std::string Fingerprint::text() const { return fmt::format("{:016x}", value()); }

std::string fingerprint_of(const std::filesystem::path& file) {
  std::ifstream in(file, std::ios::binary);
  Fingerprint fingerprint;
  std::string block(std::size_t{1} << 16, 0);
  while (in) {
    in.read(block.data(), static_cast<std::streamsize>(block.size()));
    fingerprint.add(std::string_view(block).substr(0, in.gcount()));
  }
  return in.eof() ? fingerprint.text() : "";
}

Manifest::Manifest(const std::filesystem::path& folder) : folder_(folder) {
  std::ifstream in(folder / kManifestFileName);
  for (std::string line; std::getline(in, line);) {
    std::string_view rest = line;
    const std::string_view fingerprint = corpus::take_field(rest);
    if (!fingerprint.empty() && fingerprint != "#")
      entries_.emplace(corpus::trim(rest), fingerprint);
  }
  std::error_code absent;
  if (lists(kModelFileName) && std::filesystem::is_regular_file(folder / kModelFileName, absent) &&
      !matches(kModelFileName)) {
    entries_.clear();
  }
}

bool Manifest::lists(std::string_view name) const {
  return std::ranges::any_of(entries_, [&](const auto& entry) { return entry.first == name; });
}

bool Manifest::matches(std::string_view name) const {
  return entries_.contains({std::string(name), fingerprint_of(folder_ / name)});
}

void Manifest::add(std::string_view name, std::string fingerprint) {
  entries_.emplace(name, std::move(fingerprint));
}

void Manifest::forget(std::string_view name) {
  std::erase_if(entries_, [&](const auto& entry) { return entry.first == name; });
}

void Manifest::save() const {
  std::string text =
      "# What ldatrain wrote here. It replaces a file only while the XXH3 matches.\n";
  for (const auto& [name, fingerprint] : entries_)
    text += fmt::format("{} {}\n", fingerprint, name);
  OutputFile file(folder_ / kManifestFileName);
  file.write(text);
  file.commit();
}

}  // namespace ldatrain::lda
