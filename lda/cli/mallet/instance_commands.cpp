#include <array>
#include <limits>

#include "corpus/base/log.hpp"
#include "corpus/bytes/byte_stream.hpp"
#include "lda/cli/mallet/commands.hpp"
#include "lda/cli/mallet/outputs.hpp"
#include "lda/mallet/files.hpp"
#include "lda/mallet/listings.hpp"
#include "lda/mallet/pruning.hpp"

namespace ldatrain::mallet {
namespace {

void prune_and_split(const Flags& flags) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  const WordLimits limits{
      .min_count = static_cast<double>(flags.whole("prune-count", 0)),
      .min_documents = static_cast<std::uint64_t>(flags.whole("prune-document-freq", 0)),
      .min_idf = flags.real("min-idf", 0, kInfinity),
      .max_idf = flags.real("max-idf", 0, kInfinity)};
  const double training = flags.real("training-portion", 0, 1);
  const double validation = flags.real("validation-portion", 0, 1);
  if (training + validation > 1 + 1e-9)
    flags.refuse("validation-portion", "at most what --training-portion leaves");
  const std::int64_t seed = flags.whole("random-seed", std::numeric_limits<std::int32_t>::min());

  const std::string input = flags.required("input");
  Instances instances = read_instances(input).instances;
  if (limits != WordLimits()) {
    const std::size_t before = instances.corpus.vocabulary.size();
    instances = prune(instances, limits);
    logger().info("features: {} -> {}", before, instances.corpus.vocabulary.size());
  }
  if (flags.is_on("vector-to-sequence")) make_sequences(instances, corpus::display_name(input));

  const bool splits = training < 1 || validation > 0 || flags.is_given("training-file");
  // Pruning a file in place is usual, but no part of a split should replace the whole.
  Outputs outputs(splits ? std::vector{input} : std::vector<std::string>());
  if (!splits || flags.is_given("output"))
    write_instances(outputs.open("output", flags.required("output")), instances);
  if (splits) {
    constexpr std::array kNames = {"training-file", "testing-file", "validation-file"};
    const auto parts = split_documents(instances.corpus.documents(), training, validation, seed);
    for (std::size_t i = 0; i < parts.size(); ++i) {
      if (parts[i].empty()) continue;
      const std::string path = flags.required(kNames[i]);
      write_instances(outputs.open(kNames[i], path), with_documents(instances, parts[i]));
      logger().info("{} has {} documents", corpus::display_name(path), parts[i].size());
    }
  }
  outputs.commit();
}

void print_info(const Flags& flags) {
  const Instances instances = read_instances(flags.required("input")).instances;
  lda::OutputFile out("-");
  if (flags.is_on("print-labels")) list_labels(out, instances);
  if (flags.is_on("print-instances")) list_instances(out, instances, false);
  if (flags.is_on("print-feature-counts")) list_word_counts(out, instances);
  if (flags.is_on("print-features")) list_words(out, instances);
  if (flags.is_given("print-matrix")) list_matrix(out, instances, flags.text("print-matrix"));
  out.commit();
}

}  // namespace

std::vector<Command> instance_commands() {
  using enum Takes;
  constexpr std::string_view kForClassifiers = "it serves classifiers, and ldatrain has none";
  constexpr Flag kInput = {"input", kValue, "-", "The file of instances; - is standard input"};
  const std::vector<Flag> selection = {
      kInput,
      {"output", kValue, "-", "The pruned instances; - is standard output"},
      {"prune-count", kValue, "0", "Keep the words that occur at least this often"},
      {"prune-document-freq", kValue, "0", "Keep the words of at least this many documents"},
      {"min-idf", kValue, "0", "Drop the words whose inverse document frequency is lower"},
      {"max-idf", kValue, "Infinity", "Drop the words whose inverse document frequency is higher"},
      {"vector-to-sequence", kSwitch, "false", "Turn counts into tokens"},
      {"training-portion", kValue, "1.0", "The proportion of the documents for training"},
      {"validation-portion", kValue, "0.0", "That for validation; the rest are for testing"},
      {"training-file", kValue, "training.vectors", "The documents for training"},
      {"testing-file", kValue, "test.vectors", "Those for testing"},
      {"validation-file", kValue, "validation.vectors", "Those for validation"},
      {"random-seed", kValue, "0", "The seed of the split"},
      {"prune-infogain", kNothing, "0", kForClassifiers},
      {"hide-targets", kNothing, "false", kForClassifiers},
      {"reveal-targets", kNothing, "false", kForClassifiers}};
  return {{"prune", "Drop rare or common words", selection, prune_and_split},
          {"split", "Divide the documents for training and testing", selection, prune_and_split},
          {"info",
           "Print what a file of instances holds",
           {kInput,
            {"print-labels", kSwitch, "false", "The labels"},
            {"print-features", kSwitch, "false", "The words, in the order of their numbers"},
            {"print-feature-counts", kSwitch, "false", "Each word, its tokens and its documents"},
            {"print-instances", kSwitch, "false", "Each document's name, label and words"},
            {"print-matrix", kOptionalValue, "sic", "A row for each document, in this format"},
            {"print-infogain", kNothing, "0", kForClassifiers}},
           print_info}};
}

}  // namespace ldatrain::mallet
