#include "lda/io/checkpointer.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <fstream>
#include <system_error>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/bytes/byte_stream.hpp"
#include "corpus/text/word_rules.hpp"
#include "lda/base/threads.hpp"
#include "lda/io/model_file.hpp"
#include "lda/sampling/team_counts.hpp"

namespace ldatrain::lda {
namespace {

namespace fs = std::filesystem;

/// By the clock, checkpoints are at least this far apart, and take at most a fiftieth of the time.
constexpr std::chrono::seconds kLeastInterval{60};
constexpr int kIntervalPerWrite = 50;

constexpr std::string_view kRulesKey = "preprocess.rules";
constexpr std::string_view kRunsKey = "train.runs";
constexpr std::string_view kRunsFolderName = ".runs";

std::vector<std::string> differences(const RunIdentity& then, const RunIdentity& now) {
  std::vector<std::string> found;
  std::string checksum;
  for (std::size_t i = 0; i < then.names.size(); ++i) {
    const std::size_t j = std::ranges::find(now.names, then.names[i]) - now.names.begin();
    if (j == now.names.size() || now.values[j] == then.values[i] || now.names[j] == kRunsKey)
      continue;
    std::string text = fmt::format("{} was {} and is now {}", now.names[j],
                                   corpus::printable(then.values[i]), now.values[j]);
    if (!now.names[j].starts_with("the checksum")) {
      found.push_back(std::move(text));
    } else if (checksum.empty()) {
      checksum = std::move(text);
    }
  }
  // A checksum adds nothing to a difference that can be read.
  if (found.empty() && !checksum.empty()) found.push_back(checksum);
  if (then.warmup != now.warmup) {
    found.push_back(fmt::format("train.warmup was {} and is now {}", then.warmup, now.warmup));
  }
  return found;
}

/// Empty if the identity lacks the name.
std::string identity_value(const RunIdentity& identity, std::string_view name) {
  const std::size_t i = std::ranges::find(identity.names, name) - identity.names.begin();
  return i < identity.values.size() ? identity.values[i] : "";
}

}  // namespace

Checkpointer::Checkpointer(const fs::path& folder, std::optional<std::uint32_t> every, bool resume,
                           const corpus::Team& team)
    : path_(folder / kCheckpointFileName),
      marker_(folder / ".checkpoint-superseded"),
      every_(every),
      resume_(resume),
      team_(team),
      due_(Clock::now() + kLeastInterval) {
  std::error_code absent;
  if (!team.is_leader() || !fs::exists(path_, absent)) return;
  if (fs::is_regular_file(path_, absent) && !fs::is_empty(path_, absent) && !is_checkpoint(path_)) {
    throw corpus::InputError(fmt::format(
        "{}: the run would overwrite this file, which is not an ldatrain checkpoint, or "
        "a damaged one; rename or delete it, or set output.dir to another folder",
        corpus::display_name(path_)));
  }
  if (!resume) std::ofstream(marker_).close();
}

Checkpointer::~Checkpointer() {
  if (!resume_) remove_marker();
}

void Checkpointer::remove_marker() const {
  std::error_code absent;
  if (team_.is_leader()) fs::remove(marker_, absent);
}

void Checkpointer::identify_run(const Corpus& corpus, const TrainOptions& options) {
  identity_ = identify(corpus, resolve(options));
  // These come first, since they cause other differences.
  for (const auto& [name, value] : settings_) {
    identity_.names.insert(identity_.names.begin(), name);
    identity_.values.insert(identity_.values.begin(), value);
  }
}

void Checkpointer::set_origin(std::uint64_t checksum) {
  set("the checksum of train.initial_state", fmt::format("{:016x}", checksum));
}

void Checkpointer::set_rules(std::uint32_t version) {
  set(std::string(kRulesKey), std::to_string(version));
}

void Checkpointer::require_runs(std::uint32_t runs) const {
  if (!resume_) return;
  const fs::path folder = path_.parent_path();
  const fs::path hidden = folder / kRunsFolderName;
  std::error_code absent;  // a missing file counts as the oldest
  std::uint32_t begun = 0;
  fs::path last;
  for (; is_checkpoint(hidden / std::to_string(begun) / kCheckpointFileName); ++begun)
    last = hidden / std::to_string(begun) / kCheckpointFileName;
  std::string before;
  if (begun > 0 && fs::last_write_time(last, absent) > fs::last_write_time(path_, absent)) {
    // More runs than before use all the checkpoints. Version 0.1 did not store the number.
    const auto stored = corpus::parse_number<std::uint32_t>(
        identity_value(CheckpointReader(last).identity(), kRunsKey));
    const std::uint32_t least = stored.value_or(std::max(begun, 2U));
    if (runs < least) before = fmt::format("{}{}", stored ? "" : "at least ", least);
  } else if (runs > 1 && has_unfinished_run(folder) && !fs::exists(marker_, absent)) {
    before = "1";
  }
  if (before.empty()) return;
  throw corpus::InputError(fmt::format(
      "{}: its checkpoints are of another run: train.runs was {} and is now {}; restore that, or "
      "start again without --resume",
      corpus::display_name(folder), before, runs));
}

std::unique_ptr<Checkpointer> Checkpointer::for_run(std::uint32_t number,
                                                    std::uint32_t runs) const {
  const fs::path folder = path_.parent_path() / kRunsFolderName / std::to_string(number);
  if (team_.is_leader()) fs::create_directories(folder);
  auto made = std::make_unique<Checkpointer>(folder, every_, resume_, team_);
  made->set(std::string(kRunsKey), std::to_string(runs));
  return made;
}

void Checkpointer::remove_runs() const {
  const fs::path all = path_.parent_path() / kRunsFolderName;
  std::error_code absent;
  if (!team_.is_leader() || !fs::exists(all, absent)) return;
  for (const auto& folder : fs::directory_iterator(all, absent)) {
    fs::remove(folder.path() / kCheckpointFileName, absent);
    fs::remove(folder, absent);
  }
  fs::remove(all, absent);
}

bool has_unfinished_run(const fs::path& folder) {
  std::error_code absent;  // a missing file counts as the oldest
  return fs::last_write_time(folder / kCheckpointFileName, absent) >
         fs::last_write_time(folder / kModelFileName, absent);
}

std::optional<std::uint32_t> Checkpointer::stored_rules() const {
  std::error_code absent;
  if (!resume_ || team_.total(fs::exists(path_, absent) ? 1 : 0) == 0 ||
      team_.total(fs::exists(marker_, absent) ? 1 : 0) > 0) {
    return std::nullopt;
  }
  const std::string stored = identity_value(CheckpointReader(path_).identity(), kRulesKey);
  return std::clamp(corpus::parse_number<std::uint32_t>(stored).value_or(corpus::kFirstRules),
                    corpus::kFirstRules, corpus::kNewestRules);
}

void Checkpointer::open(const Corpus& corpus, TrainOptions& options, Start& start,
                        History& history) {
  threads_ = resolve_threads(options.threads);
  const std::string name = corpus::display_name(path_);
  if (std::error_code absent; resume_) {
    if (team_.total(fs::exists(path_, absent) ? 1 : 0) > 0 && read(corpus, options, start, history))
      return;
    logger().warn("there is no {} of this run to resume from; starting from the first iteration",
                  name);
  } else if (has_unfinished_run(path_.parent_path())) {
    logger().warn("{} is of an unfinished run, and will be replaced; --resume would continue it",
                  name);
  }
  identify_run(corpus, options);
}

bool Checkpointer::read(const Corpus& corpus, TrainOptions& options, Start& start,
                        History& history) {
  const std::string name = corpus::display_name(path_);
  std::error_code absent;
  const bool is_superseded = team_.total(fs::exists(marker_, absent) ? 1 : 0) > 0;
  CheckpointReader reader(path_);
  const std::uint32_t iteration = reader.chain().iteration;
  // The alias sampler was once the default, so its runs may be resumed by commands that name none.
  if (options.sampler == Sampler::kAuto && !is_superseded &&
      identity_value(reader.identity(), "train.sampler") == "alias") {
    logger().info("{} is of a run with train.sampler alias, so this one keeps to that", name);
    options.sampler = Sampler::kAlias;
  }
  const bool needs_a_sweep = options.sampler == Sampler::kAuto || options.finishing_sweeps > 0;
  const std::uint32_t iterations = resolve(options).iterations;
  const bool is_too_far = iterations != kAutoIterations &&
                          std::uint64_t{iteration} + (needs_a_sweep ? 1 : 0) > iterations;
  if (!options.warmup && !is_superseded) options.warmup = reader.identity().warmup;
  identify_run(corpus, options);
  const std::vector<std::string> found = differences(reader.identity(), identity_);
  if (is_superseded && (is_too_far || !found.empty())) return false;
  if (is_too_far) {
    throw corpus::InputError(
        fmt::format("{}: it has {} iterations, but train.iterations is {}; raise that", name,
                    iteration, iterations));
  }
  if (!found.empty()) {
    throw corpus::InputError(fmt::format(
        "{}: it is of another run: {}; restore the corpus and the settings, or start again "
        "without --resume",
        name, fmt::join(found, ", ")));
  }
  start = {reader.chain(),
           reader.read_tokens(team_, tokens_before(corpus), corpus.tokens(), threads_)};
  history = reader.history();
  written_ = iteration;
  is_ours_ = true;
  remove_marker();
  logger().info("resuming after iteration {}", iteration);
  return true;
}

void Checkpointer::keep_up(const Trainer& trainer, const History& history) {
  const std::uint32_t iteration = trainer.chain().iteration;
  if (every_ == 0 || iteration > trainer.last_before_finishing()) return;
  const bool is_due =
      every_ ? iteration % *every_ == 0 : team_.total(Clock::now() >= due_ ? 1 : 0) > 0;
  if (!is_due && iteration != trainer.last_before_finishing()) return;
  const auto go_on = [&](const std::exception& error) {
    file_.reset();
    written_ = 0;
    logger().warn("{}; training goes on, and any earlier checkpoint stays", error.what());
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
  const std::uint32_t best = std::min(trainer.chain().iteration, trainer.last_before_finishing());
  const bool has_best = team_.total(team_.is_leader() && written_ == best && best > 0 ? 1 : 0) > 0;
  if (!has_best) write(trainer, history);
  commit();
  return written_;
}

void Checkpointer::commit_last() {
  commit();
  std::error_code absent;
  if (team_.is_leader() && !is_ours_ && is_checkpoint(path_)) fs::remove(path_, absent);
  remove_marker();
}

void Checkpointer::commit() {
  if (!file_) return;
  file_->commit();
  file_.reset();
  is_ours_ = true;
  remove_marker();
}

void Checkpointer::write(const Trainer& trainer, const History& history) {
  const Clock::time_point start = Clock::now();
  due_ = start + kLeastInterval;
  written_ = trainer.checkpoint_chain().iteration;
  file_.reset();
  const ByteSink sink(
      [&](std::string_view bytes) { (file_ ? *file_ : file_.emplace(path_)).write(bytes); });
  const Overwrite overwrite = [&](std::uint64_t offset, std::string_view bytes) {
    if (file_) file_->overwrite(offset, bytes);
  };
  std::error_code absent;
  write_checkpoint(sink, identity_, history, trainer, threads_,
                   fs::is_other(path_, absent) ? Overwrite() : overwrite);
  if (file_) file_->close();
  due_ = std::max(due_, start + (kIntervalPerWrite * (Clock::now() - start)));
}

}  // namespace ldatrain::lda
