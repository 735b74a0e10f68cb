#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "lda/io/output_file.hpp"
#include "lda/mallet/instances.hpp"
#include "lda/model/model.hpp"

/// The binary files that pass between the commands. docs/reference/mallet.md has their format.
namespace ldatrain::mallet {

/// Instances, and in the file of --output-model also the chain.
struct StoredInstances {
  Instances instances;
  lda::Priors priors = {};              ///< No alpha, unless it is a model.
  std::vector<lda::Topic> topics = {};  ///< [tokens] if it is a model
};

void write_instances(const lda::ByteSink& file, const Instances& instances,
                     const lda::Priors& priors = {}, std::span<const lda::Topic> topics = {});

// These throw InputError for any other file. For one that Java wrote, it says how to go on.

/// "-" is standard input.
StoredInstances read_instances(const std::filesystem::path& path);
/// An inferencer or an evaluator, which are in the format of model.lda.
lda::Model read_inferencer(const std::filesystem::path& path);

}  // namespace ldatrain::mallet
