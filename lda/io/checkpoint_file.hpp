#pragma once

#include <filesystem>
#include <fstream>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "lda/io/output_file.hpp"
#include "lda/train/trainer.hpp"

/// The checkpoint format. docs/internals/formats.md has its layout.
namespace ldatrain::lda {

inline constexpr std::string_view kCheckpointFileName = "checkpoint.bin";

/// Whether the file starts as a checkpoint does. It may still be damaged.
bool is_checkpoint(const std::filesystem::path& path);

/// What a resumed run must share with the run that stopped.
struct RunIdentity {
  std::vector<std::string> names;
  std::vector<std::string> values;
  /// Kept apart, since a longer run would choose another by itself.
  std::uint32_t warmup = 0;
};

/// `options` must be resolved. It is the same for a team of any size.
RunIdentity identify(const Corpus& corpus, const TrainOptions& options);

/// Replaces bytes that a sink has had, from an offset on.
using Overwrite = std::function<void(std::uint64_t offset, std::string_view bytes)>;

/// Writes a block of tokens at a time, so that it needs next to no memory. In a team, all call it,
/// and the leader's `sink` gets the bytes. `history` has the scored iterations.
///
/// The file has the tokens' checksum before them. So they are read from the trainer twice, unless
/// the process is alone and there is an `overwrite`.
void write_checkpoint(const ByteSink& sink, const RunIdentity& identity,
                      const std::vector<IterationReport>& history, const Trainer& trainer,
                      int threads = 1, const Overwrite& overwrite = {});

/// Throws InputError for anything but a whole, sound checkpoint.
class CheckpointReader {
 public:
  explicit CheckpointReader(const std::filesystem::path& path);

  const RunIdentity& identity() const { return identity_; }
  const std::vector<IterationReport>& history() const { return history_; }
  const Chain& chain() const { return chain_; }
  std::uint64_t tokens() const { return tokens_; }

  /// Between them, the members of `team` must ask for every token once.
  std::vector<Token> read_tokens(const corpus::Team& team, std::uint64_t first, std::uint64_t count,
                                 int threads = 1);

 private:
  std::string read(std::uint64_t offset, std::uint64_t size);

  std::string name_;
  std::ifstream file_;
  std::uint64_t head_bytes_ = 0;
  RunIdentity identity_;
  std::vector<IterationReport> history_;
  Chain chain_;
  std::uint64_t tokens_ = 0;
};

}  // namespace ldatrain::lda
