#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "corpus/options.hpp"
#include "lda/io/tables.hpp"
#include "lda/sampling/options.hpp"
#include "lda/train/seeds.hpp"

namespace ldatrain::lda {

struct OutputOptions {
  std::filesystem::path dir = "out";
  ShareLayout doc_topics = ShareLayout::kDense;
  bool state = false;
  bool report = true;
};

/// Has no effect. The settings are Config::checkpoint_every, Config::holdout and
/// OutputOptions::report.
struct [[deprecated]] ReservedOptions {
  std::uint32_t checkpoint_every = 0;
  double holdout = 0;
  bool report = false;
};

// Config::reserved is not marked as deprecated itself: GCC would warn at every `Config{}`.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

/// All settings of a run. docs/reference/config.md describes each key.
struct Config {
  corpus::Source source;
  corpus::WordRules rules;  ///< Its stop words come from `stopwords`.
  /// Each is "auto", a language code such as "en", "none", or the path of a file.
  std::vector<std::string> stopwords = {"auto"};
  corpus::Pruning pruning;
  TrainOptions train = auto_options();
  std::string simd = "auto";
  OutputOptions output;
  ReservedOptions reserved;  ///< Deprecated.
  /// If model.topics is a list, all of it; `train.topics` is then its first.
  std::vector<std::uint32_t> compared_topics;
  std::vector<SeedGroup> seeds;
  double seed_weight = 1;  ///< A seed word's pseudo-count, in units of its own count.
  double holdout = 0;
  std::optional<std::uint32_t> checkpoint_every;  ///< Unset: by the clock.
  std::filesystem::path initial_state;
  bool topics_given = false;  ///< Whether a file, an assignment or a flag has set model.topics.
  bool rules_given = false;   ///< The same for preprocess.rules.
  std::filesystem::path file = {};    ///< The YAML file that was last applied, if any.
  bool chooses_topics = false;        ///< model.topics is "auto".
  std::uint32_t runs = 1;             ///< With the seeds from train.seed on.
  std::filesystem::path update = {};  ///< The stored model to go on from.
  double fade = 0;                    ///< The proportion of its counts to forget.
  std::string covariates = {};        ///< A formula. The column of model.labels is in `source`.
  bool trains_on_copies = true;       ///< If false, only on the first of each.
};

#pragma GCC diagnostic pop

/// How the config.yaml of an output folder starts.
inline constexpr std::string_view kResolvedConfigHeading =
    "# The settings of this run, as ldatrain resolved them.";

// Each of these throws InputError for an unknown key or a bad value.

/// Sets the keys that a YAML file holds. Its paths are relative to its folder.
void apply_file(Config& config, const std::filesystem::path& path);

/// Sets one key from "KEY=VALUE". The value is plain text, or YAML in [brackets] or {braces}.
void apply_assignment(Config& config, std::string_view assignment);

/// Sets one key from the values of a command-line flag.
void apply_flag(Config& config, std::string_view flag, std::string_view key,
                std::vector<std::string> values);

/// Every key, with absolute paths, as apply_file() reads it.
std::string to_yaml(Config config);

/// A line "  key  default" for each key.
std::string describe_defaults();

}  // namespace ldatrain::lda
