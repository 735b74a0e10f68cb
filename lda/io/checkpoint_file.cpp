#include "lda/io/checkpoint_file.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>
#include <limits>
#include <mutex>

#include "corpus/base/error.hpp"
#include "corpus/base/memory.hpp"
#include "corpus/base/parallel.hpp"
#include "corpus/bytes/byte_stream.hpp"
#include "lda/backends/samplers.hpp"
#include "lda/base/threads.hpp"
#include "lda/io/binary.hpp"
#include "lda/io/blocks.hpp"
#include "lda/sampling/team_counts.hpp"

namespace ldatrain::lda {
namespace {

constexpr BinaryFormat kCheckpointFormat{"ldachain", 3, "checkpoint",
                                         "train again without --resume"};
/// Where the head gives its own length.
constexpr std::size_t kHeadLengthAt = 12;
constexpr double kNoScore = std::numeric_limits<double>::quiet_NaN();

constexpr std::size_t kTokenTopics = 1 + kProposals;
constexpr std::size_t kTokensPerTask = std::size_t{1} << 14;

/// Up to 256 topics, each takes one byte.
std::size_t topic_bytes(const Chain& chain) { return chain.priors.alpha.size() <= 256 ? 1 : 2; }

/// A sum, so that the members of a team can each take a part. `first` numbers the first token.
Checksum token_checksum(std::span<const Token> tokens, std::uint64_t first) {
  Checksum sum = 0;
  for (const Token token : tokens) {
    // SplitMix64's output function
    std::uint64_t x = std::bit_cast<std::uint64_t>(token) + (++first * 0x9e3779b97f4a7c15);
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    sum += x ^ (x >> 31);
  }
  return sum;
}

Checksum documents_checksum(const Corpus& corpus, int threads) {
  const std::vector<Range> tasks = split_by_work(corpus.offsets, kTokensPerTask, 1);
  std::atomic<Checksum> total = 0;
  corpus::parallel_for(tasks.size(), threads, [&](std::size_t task, std::size_t) {
    Checksum sum = 0;
    for (std::size_t d = tasks[task].begin; d < tasks[task].end; ++d) {
      const std::span<const WordId> words = corpus.document(d);
      sum += XXH3_64bits_withSeed(words.data(), words.size_bytes(), corpus.first_document + d);
    }
    total += sum;
  });
  return corpus.team->total(total);
}

void store_tokens(std::span<const Token> tokens, std::size_t width, std::string& bytes) {
  const std::string_view wide = bytes_of(tokens);
  if (width == 2) {
    bytes = wide;
    return;
  }
  bytes.resize(wide.size() / 2);
  // Through a span, since the compiler must assume that a store of a char changes the string.
  const std::span narrow(bytes);
  for (std::size_t i = 0; i < narrow.size(); ++i) narrow[i] = wide[2 * i];
}

/// Writes this process's tokens to `out`, unless that is null, and returns their checksum. `first`
/// numbers the first of them.
Checksum pass_tokens(const Trainer& trainer, std::uint64_t first, const ByteSink* out,
                     int threads) {
  const std::size_t width = topic_bytes(trainer.checkpoint_chain());
  const ByteSink nowhere([](std::string_view) {});
  std::atomic<Checksum> sum = 0;
  trainer.read_checkpoint_tokens([&](std::span<const Token> block) {
    std::vector<Range> tasks;
    for (std::size_t at = 0; at < block.size(); at += kTokensPerTask)
      tasks.push_back({at, std::min(at + kTokensPerTask, block.size())});
    write_blocks(out != nullptr ? *out : nowhere, tasks, threads,
                 [&](Range range, std::size_t, std::string& bytes) {
                   const std::span tokens = block.subspan(range.begin, range.end - range.begin);
                   sum += token_checksum(tokens, first + range.begin);
                   if (out != nullptr) store_tokens(tokens, width, bytes);
                 });
    first += block.size();
  });
  return sum;
}

std::string bytes_of_checksum(Checksum sum) {
  Encoder encoder;
  encoder.number(sum);
  return std::move(encoder.bytes);
}

std::string encode_head(const RunIdentity& identity, const std::vector<IterationReport>& history,
                        const Chain& chain, std::uint64_t tokens) {
  BinaryFormat format = kCheckpointFormat;
  if (chain.priors.own.coefficients.empty()) format.version = 2;
  Encoder head(format);
  head.number<std::uint64_t>(0);
  head.strings(identity.names);
  head.strings(identity.values);
  head.number(identity.warmup);
  const std::span<const IterationReport> past(
      history.begin(),
      std::ranges::upper_bound(history, chain.iteration, {}, &IterationReport::iteration));
  head.number<std::uint64_t>(past.size());
  for (const IterationReport& report : past) {
    head.number(report.iteration);
    head.number(report.seconds);
    head.number(report.log_likelihood.value_or(kNoScore));
    head.number(report.perplexity.value_or(kNoScore));
    head.number(report.phase);
  }
  head.number(chain.iteration);
  head.number(chain.seconds);
  head.array(chain.priors.alpha);
  head.number(chain.priors.beta);
  head.array(chain.trend);
  head.number(chain.trend_end);
  head.number(chain.phase);
  head.number(chain.stage_start);
  if (format.version >= 3) {
    head.array(chain.priors.own.coefficients);
    head.array(chain.variances);
  }
  head.number(tokens);
  const std::uint64_t length = head.bytes.size() + sizeof(Checksum);
  std::memcpy(&head.bytes[kHeadLengthAt], &length, sizeof length);
  head.number(checksum_of(head.bytes));
  return std::move(head.bytes);
}

std::uint64_t number_in(std::string_view bytes) { return corpus::unpack<std::uint64_t>(bytes); }

}  // namespace

bool is_checkpoint(const std::filesystem::path& path) {
  std::string start(kCheckpointFormat.magic.size(), 0);
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  return start == kCheckpointFormat.magic;
}

RunIdentity identify(const Corpus& corpus, const TrainOptions& options) {
  RunIdentity identity{{}, {}, options.warmup.value_or(0)};
  const auto add = [&](const char* name, const auto& value) {
    identity.names.emplace_back(name);
    identity.values.push_back(fmt::format("{}", value));
  };
  const auto hex = [](Checksum sum) { return fmt::format("{:016x}", sum); };
  Encoder words;
  words.strings(corpus.vocabulary);
  Encoder anchors;
  for (const auto& [word, topic, count] : options.anchors) {
    for (const std::uint32_t number : {word, std::uint32_t{topic}, count}) anchors.number(number);
  }
  add("the number of documents", corpus.team->total(corpus.documents()));
  add("the number of words", corpus.vocabulary.size());
  add("the number of training tokens", corpus.team->total(corpus.tokens()));
  add("the checksum of the vocabulary", hex(checksum_of(words.bytes)));
  add("the checksum of the documents' words",
      hex(documents_checksum(corpus, resolve_threads(options.threads))));
  add("model.topics", options.topics);
  add("model.alpha", options.alpha.value_or(0));
  add("model.beta", options.beta);
  add("model.optimize_priors", options.optimize_priors);
  add("the checksum of the seed words", hex(checksum_of(anchors.bytes)));
  Encoder features;
  if (options.features) {
    features.array(options.features->of_team.row_of);
    features.array(options.features->of_team.entries);
  }
  add("the checksum of the labels or covariates", hex(checksum_of(features.bytes)));
  add("train.seed", options.seed);
  add("train.sampler", sampler_info(options.sampler).name);
  add("train.alias.build", options.alias_build == alias::Method::kPsa ? "psa" : "psa_plus");
  return identity;
}

void write_checkpoint(const ByteSink& sink, const RunIdentity& identity,
                      const std::vector<IterationReport>& history, const Trainer& trainer,
                      int threads, const Overwrite& overwrite) {
  const Corpus& corpus = trainer.corpus();
  const corpus::Team& team = *corpus.team;
  const std::string head =
      encode_head(identity, history, trainer.checkpoint_chain(), team.total(corpus.tokens()));
  const std::uint64_t first = tokens_before(corpus);
  if (overwrite && team.size() == 1) {
    sink.write(head + bytes_of_checksum(0));
    overwrite(head.size(), bytes_of_checksum(pass_tokens(trainer, first, &sink, threads)));
    return;
  }
  const Checksum sum = team.total(pass_tokens(trainer, first, nullptr, threads));
  write_in_turn(team, sink, [&](const ByteSink& out) {
    if (team.is_leader()) out.write(head + bytes_of_checksum(sum));
    pass_tokens(trainer, first, &out, threads);
  });
}

CheckpointReader::CheckpointReader(const std::filesystem::path& path)
    : name_(corpus::display_name(path)), file_(path, std::ios::binary) {
  std::error_code error;
  const std::uint64_t size = std::filesystem::file_size(path, error);
  if (error || !file_) {
    throw corpus::InputError(
        fmt::format("{}: cannot be read; check the path and its permissions", name_));
  }
  // If the length is wrong, the decoder says what is.
  if (size >= kHeadLengthAt + sizeof head_bytes_)
    head_bytes_ = number_in(read(kHeadLengthAt, sizeof head_bytes_));
  if (head_bytes_ > size || head_bytes_ < kHeadLengthAt)
    head_bytes_ = std::min<std::uint64_t>(size, kHeadLengthAt);
  const std::string head = read(0, head_bytes_);
  Decoder in(kCheckpointFormat, head, name_);
  const auto score = [&] {
    const auto value = in.number<double>();
    return std::isfinite(value) ? std::optional(value) : std::nullopt;
  };
  const auto phase = [&] {
    const std::uint8_t value = in.version() >= 2 ? in.number<std::uint8_t>() : 0;
    in.require(value < kPhaseNames.size(), "a phase is unknown");
    return static_cast<TrainingPhase>(value);
  };
  in.number<std::uint64_t>();
  in.strings(identity_.names);
  in.strings(identity_.values);
  in.require(identity_.names.size() == identity_.values.size(), "a setting has no value");
  identity_.warmup = in.number<std::uint32_t>();
  for (auto left = in.number<std::uint64_t>(); left > 0; --left) {
    history_.push_back(
        {in.number<std::uint32_t>(), score().value_or(0), score(), score(), phase()});
  }
  chain_.iteration = in.number<std::uint32_t>();
  chain_.seconds = score().value_or(0);
  in.array(chain_.priors.alpha);
  chain_.priors.beta = in.number<double>();
  in.require(chain_.priors.are_valid(), "a prior is out of range");
  in.array(chain_.trend);
  chain_.trend_end = in.number<std::uint32_t>();
  chain_.phase = phase();
  if (in.version() >= 2) chain_.stage_start = in.number<std::uint32_t>();
  if (in.version() >= 3) {
    in.array(chain_.priors.own.coefficients);
    in.array(chain_.variances);
    in.require(chain_.priors.own.is_valid(chain_.topics()) &&
                   std::ranges::all_of(chain_.variances, is_prior),
               "a coefficient is out of range");
  }
  tokens_ = in.number<std::uint64_t>();
  in.require_end();
  in.require(
      tokens_ < size &&
          head_bytes_ + sizeof(Checksum) + (tokens_ * kTokenTopics * topic_bytes(chain_)) == size,
      "its length is wrong");
}

std::string CheckpointReader::read(std::uint64_t offset, std::uint64_t size) {
  std::string bytes(size, 0);
  file_.seekg(static_cast<std::streamoff>(offset));
  if (!file_.read(bytes.data(), static_cast<std::streamsize>(size))) {
    refuse_damaged(kCheckpointFormat, name_, "it is cut short");
  }
  return bytes;
}

std::vector<Token> CheckpointReader::read_tokens(const corpus::Team& team, std::uint64_t first,
                                                 std::uint64_t count, int threads) {
  const std::size_t width = topic_bytes(chain_);
  std::vector<Token> tokens;
  tokens.reserve(count);
  corpus::fill_fresh_memory(tokens.data(), count * sizeof(Token), threads,
                            [&] { tokens.resize(count); });
  const auto fits = [&](const Token& token) { return token.fits(chain_.priors.alpha.size()); };
  std::mutex file_mutex;
  std::atomic<Checksum> sum = 0;
  corpus::parallel_runs(count, kTokensPerTask, threads, [&](std::size_t begin, std::size_t end) {
    std::unique_lock lock(file_mutex);
    const std::string bytes =
        read(head_bytes_ + sizeof(Checksum) + ((first + begin) * kTokenTopics * width),
             (end - begin) * kTokenTopics * width);
    lock.unlock();
    const std::span run = std::span(tokens).subspan(begin, end - begin);
    auto* wide = reinterpret_cast<char*>(run.data());
    for (std::size_t i = 0; i < bytes.size(); ++i) wide[width == 1 ? 2 * i : i] = bytes[i];
    if (!std::ranges::all_of(run, fits))
      refuse_damaged(kCheckpointFormat, name_, "a topic is out of range");
    sum += token_checksum(run, first + begin);
  });
  if (team.total(sum) != number_in(read(head_bytes_, sizeof(Checksum)))) {
    refuse_damaged(kCheckpointFormat, name_, "its checksum does not match");
  }
  return tokens;
}

}  // namespace ldatrain::lda
