#include "lda/io/checkpointer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "corpus/byte_stream.hpp"
#include "corpus/error.hpp"
#include "corpus/log.hpp"
#include "lda/io/model_file.hpp"

namespace ldatrain::lda {
namespace {

namespace fs = std::filesystem;

/// By the clock, checkpoints are at least this far apart, and take at most a fiftieth of the time.
constexpr std::chrono::seconds kLeastInterval{60};
constexpr int kIntervalPerWrite = 50;

std::vector<std::string> differences(const RunIdentity& then, const RunIdentity& now) {
  std::vector<std::string> found;
  for (std::size_t i = 0; i < then.names.size(); ++i) {
    const std::size_t j = std::ranges::find(now.names, then.names[i]) - now.names.begin();
    if (j == now.names.size() || now.values[j] == then.values[i]) continue;
    // A checksum adds nothing to a difference that can be read.
    if (!found.empty() && now.names[j].starts_with("the checksum")) continue;
    found.push_back(fmt::format("{} was {} and is now {}", now.names[j],
                                corpus::printable(then.values[i]), now.values[j]));
  }
  if (then.warmup != now.warmup) {
    found.push_back(fmt::format("train.warmup was {} and is now {}", then.warmup, now.warmup));
  }
  return found;
}

}  // namespace

Checkpointer::Checkpointer(const fs::path& folder, std::optional<std::uint32_t> every)
    : path_(folder / kCheckpointFileName), every_(every), due_(Clock::now() + kLeastInterval) {}

void Checkpointer::begin(const Corpus& corpus, const TrainOptions& options) {
  identity_ = identify(corpus, resolve(options));
  std::error_code absent;  // a missing file counts as the oldest
  if (fs::last_write_time(path_, absent) >
      fs::last_write_time(path_.parent_path() / kModelFileName, absent)) {
    spdlog::warn("{} is of an unfinished run, and will be replaced; --resume would continue it",
                 corpus::display_name(path_));
  }
}

std::optional<Start> Checkpointer::resume(const Corpus& corpus, TrainOptions& options) {
  const std::string name = corpus::display_name(path_);
  if (!fs::exists(path_)) {
    spdlog::warn("there is no {} to resume from; starting from the first iteration", name);
    begin(corpus, options);
    return {};
  }
  Checkpoint checkpoint = load_checkpoint(path_);
  saved_iteration_ = checkpoint.start.chain.iteration;
  if (saved_iteration_ > options.iterations) {
    throw corpus::InputError(
        fmt::format("{}: it has {} iterations, but train.iterations is {}; raise that", name,
                    saved_iteration_, options.iterations));
  }
  if (!options.warmup) options.warmup = checkpoint.identity.warmup;
  identity_ = identify(corpus, resolve(options));
  if (const auto found = differences(checkpoint.identity, identity_); !found.empty()) {
    throw corpus::InputError(fmt::format(
        "{}: it is of another run: {}; restore the corpus and the settings, or start again "
        "without --resume",
        name, fmt::join(found, ", ")));
  }
  history_ = std::move(checkpoint.history);
  spdlog::info("resuming after iteration {}", saved_iteration_);
  return std::move(checkpoint.start);
}

void Checkpointer::record(const IterationReport& report) {
  if (report.log_likelihood) history_.push_back(report);
}

void Checkpointer::keep_up(const Trainer& trainer) {
  const std::uint32_t iteration = trainer.chain().iteration;
  if (every_ == 0 || iteration == saved_iteration_) return;
  const bool is_due =
      !trainer.is_done() && (every_ ? iteration % *every_ == 0 : Clock::now() >= due_);
  try {
    if (is_due) {
      save(trainer);
    } else if (trainer.is_about_to_finish()) {
      write(trainer);
    }
  } catch (const std::runtime_error& error) {
    file_.reset();
    spdlog::warn("{}; training goes on, and any earlier checkpoint stays", error.what());
  }
}

void Checkpointer::save(const Trainer& trainer) {
  write(trainer);
  commit_last();
  saved_iteration_ = trainer.chain().iteration;
}

void Checkpointer::commit_last() {
  if (file_) file_->commit();
  file_.reset();
}

void Checkpointer::write(const Trainer& trainer) {
  const Clock::time_point start = Clock::now();
  due_ = start + kLeastInterval;
  file_.reset();
  OutputFile& file = file_.emplace(path_);
  write_checkpoint(file, identity_, history_, trainer);
  file.close();
  due_ = std::max(due_, start + (kIntervalPerWrite * (Clock::now() - start)));
}

}  // namespace ldatrain::lda
