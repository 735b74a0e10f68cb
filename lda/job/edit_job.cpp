#include "lda/job/edit_job.hpp"

#include <utility>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "corpus/bytes/byte_stream.hpp"
#include "lda/io/checkpointer.hpp"
#include "lda/io/state_reader.hpp"
#include "lda/job/output_folder.hpp"
#include "lda/study/stored_study.hpp"

namespace ldatrain::lda {
namespace {

/// Each token's topic after the merges; none if the state or the corpus cannot be had.
std::vector<Topic> edited_state(const std::filesystem::path& file, const Study& study,
                                std::span<const Topic> numbers) {
  if (std::error_code absent; !std::filesystem::exists(file, absent)) return {};
  StoredState state = read_state(file);
  if (!study.corpus || state.topics.size() != study.corpus->tokens() ||
      state.priors.alpha.size() != numbers.size()) {
    logger().warn("{} is left out: it needs the corpus as it was", corpus::display_name(file));
    return {};
  }
  for (Topic& topic : state.topics) topic = numbers[topic];
  return std::move(state.topics);
}

}  // namespace

Model write_edited_study(const std::filesystem::path& folder, const Edits& edits,
                         const std::filesystem::path& output, int threads) {
  const std::filesystem::path home = model_folder(folder);
  if (std::error_code absent; std::filesystem::equivalent(home, output, absent)) {
    throw corpus::InputError(
        fmt::format("{}: this is the model's own folder, and a merge cannot be undone; give "
                    "--output another one",
                    corpus::display_name(output)));
  }
  if (has_unfinished_run(output)) {
    throw corpus::InputError(fmt::format(
        "{}: this folder has the checkpoint of an unfinished run; give --output another one",
        corpus::display_name(output)));
  }
  const Model model = load_stored_model(folder);
  edited({model}, edits);  // so that a fault shows before the corpus is read
  const std::vector<Topic> numbers = numbers_after(edits, model.topics());
  Study study = edited(load_study(folder, threads), edits);
  for (std::size_t k = 0; k < numbers.size(); ++k) {
    if (numbers[k] == k) continue;
    logger().info("the merges renumber the topics from {} on", k);
    break;
  }

  Config config = stored_config(folder).value_or(Config());
  if (!study.settings) config.train.topics = static_cast<std::uint32_t>(model.topics());
  config.file.clear();
  config.output.dir = output;
  const std::vector<Topic> topics = edited_state(home / kStateFileName, study, numbers);
  save_study(std::move(config), study, threads, topics);
  return std::move(study.model);
}

}  // namespace ldatrain::lda
