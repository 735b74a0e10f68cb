#include "lda/io/output_folder.hpp"

#include <fmt/format.h>

#include <array>
#include <fstream>

#include "corpus/byte_stream.hpp"
#include "corpus/error.hpp"
#include "lda/io/model_file.hpp"
#include "lda/io/state_file.hpp"
#include "lda/io/tables.hpp"
#include "lda/tally.hpp"

namespace ldatrain::lda {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kTopics = "topics.tsv";
constexpr std::string_view kDocumentTopics = "doc_topics.tsv";
constexpr std::string_view kMetrics = "metrics.jsonl";
constexpr std::string_view kConfig = "config.yaml";
constexpr std::string_view kState = "state.gz";
/// In the order of their renaming: a new model.lda means that the rest is in place.
constexpr std::array kAllFiles = {kTopics, kDocumentTopics, kMetrics,
                                  kConfig, kState,          kModelFileName};

constexpr std::string_view kConfigHeading =
    "# The settings of this run, as ldatrain resolved them.";
constexpr std::size_t kWordsPerTopic = 20;

void refuse_to_overwrite_inputs(const Config& config) {
  const fs::path& folder = config.output.dir;
  const auto refuse = [](const fs::path& path, std::string_view what) {
    throw corpus::InputError(
        fmt::format("{}: the results would overwrite {}; set output.dir to another folder",
                    corpus::display_name(path), what));
  };
  std::error_code absent;
  for (const fs::path& input : config.source.paths) {
    if (fs::equivalent(input, folder, absent)) refuse(input, "or mix with the corpus");
    for (const std::string_view name : kAllFiles) {
      if (fs::equivalent(input, folder / name, absent)) refuse(input, "the corpus");
    }
  }
  std::string first_line;
  if (std::getline(std::ifstream(folder / kConfig), first_line) &&
      !first_line.starts_with(kConfigHeading)) {
    refuse(folder / kConfig, "this config, which is not one that ldatrain wrote");
  }
}

}  // namespace

OutputFolder::OutputFolder(const Config& config) : folder_(config.output.dir) {
  refuse_to_overwrite_inputs(config);
  std::error_code error;
  created_ = fs::create_directories(folder_, error);
  if (error) {
    throw corpus::InputError(
        fmt::format("{}: the output folder cannot be made ({}); set output.dir to a writable place",
                    corpus::display_name(folder_), error.message()));
  }
  for (const std::string_view name : kAllFiles) {
    if (name == kState && !config.output.state) continue;
    if (name == kDocumentTopics && config.output.doc_topics == ShareLayout::kNone) continue;
    files_.try_emplace(name, folder_ / name);
  }
}

OutputFolder::~OutputFolder() {
  files_.clear();
  std::error_code not_empty;
  if (created_) fs::remove(folder_, not_empty);
}

void OutputFolder::log(const IterationReport& report) {
  if (!report.log_likelihood) return;
  file(kMetrics).write(
      fmt::format("{{\"iteration\": {}, \"seconds\": {:.6f}, \"loglik_per_token\": {:.6f}}}\n",
                  report.iteration, report.seconds, *report.log_likelihood));
}

void OutputFolder::write(const Config& resolved, const Corpus& corpus, const Model& model,
                         std::span<const Topic> topics, int threads) {
  file(kModelFileName).write(encode_model(model));
  file(kTopics).write(topics_table(model, kWordsPerTopic));
  file(kConfig).write(fmt::format("{}\n{}", kConfigHeading, to_yaml(resolved)));
  if (files_.contains(kDocumentTopics)) {
    std::vector<Tally> tallies(threads, Tally(model.topics()));
    const auto amounts_of = [&](std::size_t d, std::size_t thread) {
      std::vector<TopicAmount> amounts;
      for (const Topic topic : of_document(corpus, topics, d)) tallies[thread].add(topic);
      tallies[thread].drain([&](Topic topic, double count) { amounts.push_back({topic, count}); });
      return amounts;
    };
    write_document_topics(file(kDocumentTopics), corpus, model.priors, resolved.output.doc_topics,
                          threads, amounts_of);
  }
  if (files_.contains(kState)) write_state(file(kState), corpus, topics, model.priors, threads);
  for (auto& [name, output] : files_) output.close();
}

void OutputFolder::commit() {
  const bool earlier_run = fs::exists(folder_ / kModelFileName);
  for (const std::string_view name : kAllFiles) {
    if (files_.contains(name)) {
      file(name).commit();
    } else if (earlier_run) {
      fs::remove(folder_ / name);  // it would be taken for a result of this run
    }
  }
}

}  // namespace ldatrain::lda
