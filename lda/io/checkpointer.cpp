#include "lda/io/checkpointer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <system_error>

#include "corpus/byte_stream.hpp"
#include "corpus/error.hpp"
#include "corpus/log.hpp"
#include "lda/io/model_file.hpp"
#include "lda/team_counts.hpp"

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

Checkpointer::Checkpointer(const fs::path& folder, std::optional<std::uint32_t> every, bool resume)
    : path_(folder / kCheckpointFileName),
      every_(every),
      resume_(resume),
      due_(Clock::now() + kLeastInterval) {}

void Checkpointer::open(const Corpus& corpus, TrainOptions& options, Start& start,
                        History& history) {
  is_leader_ = corpus.team->is_leader();
  const std::string name = corpus::display_name(path_);
  std::error_code absent;  // a missing file counts as the oldest
  if (!resume_) {
    if (fs::last_write_time(path_, absent) >
        fs::last_write_time(path_.parent_path() / kModelFileName, absent)) {
      spdlog::warn("{} is of an unfinished run, and will be replaced; --resume would continue it",
                   name);
    }
  } else if (corpus.team->total(fs::exists(path_, absent) ? 1 : 0) > 0) {
    read(corpus, options, start, history);
    return;
  } else {
    spdlog::warn("there is no {} to resume from; starting from the first iteration", name);
  }
  identity_ = identify(corpus, resolve(options));
}

void Checkpointer::read(const Corpus& corpus, TrainOptions& options, Start& start,
                        History& history) {
  const std::string name = corpus::display_name(path_);
  CheckpointReader reader(path_);
  const std::uint32_t iteration = reader.chain().iteration;
  if (iteration > options.iterations) {
    throw corpus::InputError(
        fmt::format("{}: it has {} iterations, but train.iterations is {}; raise that", name,
                    iteration, options.iterations));
  }
  if (!options.warmup) options.warmup = reader.identity().warmup;
  identity_ = identify(corpus, resolve(options));
  if (const auto found = differences(reader.identity(), identity_); !found.empty()) {
    throw corpus::InputError(fmt::format(
        "{}: it is of another run: {}; restore the corpus and the settings, or start again "
        "without --resume",
        name, fmt::join(found, ", ")));
  }
  start = {reader.chain(),
           reader.read_tokens(*corpus.team, tokens_before(corpus), corpus.tokens())};
  history = reader.history();
  is_ours_ = true;
  spdlog::info("resuming after iteration {}", iteration);
}

void Checkpointer::keep_up(const Trainer& trainer, const History& history) {
  if (every_ == 0 || trainer.is_finishing()) return;
  const bool is_due = every_ ? trainer.chain().iteration % *every_ == 0
                             : trainer.corpus().team->total(Clock::now() >= due_ ? 1 : 0) > 0;
  if (!is_due && !trainer.is_about_to_finish()) return;
  const auto go_on = [&](const std::exception& error) {
    file_.reset();
    spdlog::warn("{}; training goes on, and any earlier checkpoint stays", error.what());
  };
  try {
    write(trainer, history);
    if (is_due) commit();
  } catch (const std::system_error& error) {
    go_on(error);
  } catch (const corpus::InputError& error) {
    go_on(error);
  }
}

std::uint32_t Checkpointer::save(const Trainer& trainer, const History& history) {
  // From the checkpoint before the finishing sweeps, the run can still be extended.
  const bool has_last = trainer.is_finishing() && trainer.corpus().team->total(file_ ? 1 : 0) > 0;
  if (!has_last) write(trainer, history);
  commit();
  return written_;
}

void Checkpointer::commit_last() {
  commit();
  std::error_code absent;
  if (is_leader_ && !is_ours_) fs::remove(path_, absent);
}

void Checkpointer::commit() {
  if (!file_) return;
  file_->commit();
  file_.reset();
  is_ours_ = true;
}

void Checkpointer::write(const Trainer& trainer, const History& history) {
  const Clock::time_point start = Clock::now();
  due_ = start + kLeastInterval;
  written_ = trainer.chain().iteration;
  file_.reset();
  const ByteSink sink(
      [&](std::string_view bytes) { (file_ ? *file_ : file_.emplace(path_)).write(bytes); });
  write_checkpoint(sink, identity_, history, trainer);
  if (file_) file_->close();
  due_ = std::max(due_, start + (kIntervalPerWrite * (Clock::now() - start)));
}

}  // namespace ldatrain::lda
