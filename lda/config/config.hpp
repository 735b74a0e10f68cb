#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "corpus/options.hpp"
#include "lda/io/tables.hpp"
#include "lda/trainer.hpp"

namespace ldatrain::lda {

struct OutputOptions {
  std::filesystem::path dir = "out";
  ShareLayout doc_topics = ShareLayout::kDense;
  bool state = false;
};

/// Keys whose features this release lacks. They are read so that the user can be told.
struct ReservedOptions {
  std::uint32_t checkpoint_every = 0;
  double holdout = 0;
  bool report = false;
};

/// Everything that a run can be told. docs/config.md describes each key.
struct Config {
  corpus::Source source;
  corpus::WordRules rules;  ///< Its stop words come from `stopwords`.
  /// Each is "en", "none" or the path of a file.
  std::vector<std::string> stopwords = {"en"};
  corpus::Pruning pruning;
  TrainOptions train;
  std::string simd = "auto";
  OutputOptions output;
  ReservedOptions reserved;
};

// Each of these throws InputError for an unknown key or a bad value.

/// Sets the keys that a YAML file holds. Its paths are relative to its folder.
void apply_file(Config& config, const std::filesystem::path& path);

/// Sets one key from "KEY=VALUE". The value is plain text, or a list in [brackets].
void apply_assignment(Config& config, std::string_view assignment);

/// Sets one key from the values of a command-line flag.
void apply_flag(Config& config, std::string_view flag, std::string_view key,
                std::vector<std::string> values);

/// Every key, with absolute paths, as apply_file() reads it.
std::string to_yaml(Config config);

/// A line "  key  default" for each key.
std::string describe_defaults();

/// `config.rules` with its stop words read.
corpus::WordRules word_rules(const Config& config);

}  // namespace ldatrain::lda
