#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "lda/cli/program.hpp"
#include "lda/eval/coherence.hpp"
#include "lda/infer/inference.hpp"
#include "lda/study/stored_study.hpp"

namespace ldatrain::cli {

/// The flags of all of ldamodel's commands.
struct ModelFlags {
  std::filesystem::path model;
  std::filesystem::path output;
  std::vector<std::string> inputs;
  std::vector<std::string> assignments;
  std::string seed = "1";
  std::string threads = "0";
  std::string format;
  std::vector<std::string> columns;
  std::vector<std::string> names;
  std::vector<std::string> merges;
  std::filesystem::path names_file;
  std::string column;
  std::filesystem::path key;
  std::vector<std::filesystem::path> sheets;
  bool fixed = false;
  bool predict = false;
  bool frex = false;
  std::size_t words = lda::kCoherenceWords;
  bool json = false;
  bool tsv = false;
  bool quiet = false;
};

struct ModelRequest {
  const ModelFlags& flags;
  corpus::Source input;
  lda::InferenceOptions inference;
  int threads;

  bool has_input() const { return !input.paths.empty(); }
};

/// A command that takes --model.
CLI::App* add_command(CLI::App& app, ModelFlags& flags, const char* name, const char* description);
void add_run_flags(CLI::App& command, ModelFlags& flags);
/// The flags for other documents, with those of add_run_flags().
void add_input_flags(CLI::App& command, ModelFlags& flags);

ModelRequest make_request(const ModelFlags& flags);
/// Throws InputError if one of `outputs` is a file of the model or of the input.
void protect_inputs(const ModelRequest& request, const std::vector<std::filesystem::path>& outputs);
/// The model with the documents of --input, or else with these parts of its own.
lda::Study requested_study(const ModelRequest& request, lda::StudyParts parts);

}  // namespace ldatrain::cli
