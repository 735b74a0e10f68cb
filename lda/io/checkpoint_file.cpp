#include "lda/io/checkpoint_file.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "corpus/base/error.hpp"
#include "corpus/bytes/byte_stream.hpp"
#include "lda/backends/samplers.hpp"
#include "lda/io/binary.hpp"
#include "lda/sampling/team_counts.hpp"

namespace ldatrain::lda {
namespace {

constexpr BinaryFormat kCheckpointFormat{"ldachain", 2, "checkpoint",
                                         "train again without --resume"};
/// Where the head gives its own length.
constexpr std::size_t kHeadLengthAt = 12;
constexpr double kNoScore = std::numeric_limits<double>::quiet_NaN();

constexpr std::size_t kTokenTopics = 1 + kProposals;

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

Checksum documents_checksum(const Corpus& corpus) {
  Checksum sum = 0;
  for (std::size_t d = 0; d < corpus.documents(); ++d) {
    const std::span<const WordId> words = corpus.document(d);
    sum += XXH3_64bits_withSeed(words.data(), words.size_bytes(), corpus.first_document + d);
  }
  return corpus.team->total(sum);
}

std::string encode_head(const RunIdentity& identity, const std::vector<IterationReport>& history,
                        const Chain& chain, std::uint64_t tokens) {
  Encoder head(kCheckpointFormat);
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
  add("the checksum of the documents' words", hex(documents_checksum(corpus)));
  add("model.topics", options.topics);
  add("model.alpha", options.alpha.value_or(0));
  add("model.beta", options.beta);
  add("model.optimize_priors", options.optimize_priors);
  add("the checksum of the seed words", hex(checksum_of(anchors.bytes)));
  add("train.seed", options.seed);
  add("train.sampler", sampler_info(options.sampler).name);
  add("train.alias.build", options.alias_build == alias::Method::kPsa ? "psa" : "psa_plus");
  return identity;
}

void write_checkpoint(const ByteSink& sink, const RunIdentity& identity,
                      const std::vector<IterationReport>& history, const Trainer& trainer) {
  const Corpus& corpus = trainer.corpus();
  const corpus::Team& team = *corpus.team;
  const Chain& chain = trainer.checkpoint_chain();
  const std::uint64_t tokens = team.total(corpus.tokens());
  std::uint64_t next = tokens_before(corpus);
  Checksum sum = 0;
  trainer.read_checkpoint_tokens([&](std::span<const Token> block) {
    sum += token_checksum(block, next);
    next += block.size();
  });
  Encoder checksum;
  checksum.number(team.total(sum));

  write_in_turn(team, sink, [&](const ByteSink& out) {
    if (team.is_leader()) out.write(encode_head(identity, history, chain, tokens) + checksum.bytes);
    trainer.read_checkpoint_tokens([&](std::span<const Token> block) {
      const std::string_view wide = bytes_of(block);
      if (topic_bytes(chain) == 2) {
        out.write(wide);
        return;
      }
      std::string narrow(wide.size() / 2, 0);
      for (std::size_t i = 0; i < narrow.size(); ++i) narrow[i] = wide[2 * i];
      out.write(narrow);
    });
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
                                                 std::uint64_t count) {
  constexpr std::uint64_t kBlock = std::uint64_t{1} << 16;
  const std::size_t width = topic_bytes(chain_);
  std::vector<Token> tokens(count);
  for (std::uint64_t at = 0; at < count; at += kBlock) {
    const std::string bytes =
        read(head_bytes_ + sizeof(Checksum) + ((first + at) * kTokenTopics * width),
             std::min(kBlock, count - at) * kTokenTopics * width);
    auto* wide = reinterpret_cast<char*>(&tokens[at]);
    for (std::size_t i = 0; i < bytes.size(); ++i) wide[width == 1 ? 2 * i : i] = bytes[i];
  }
  const auto fits = [&](const Token& token) { return token.fits(chain_.priors.alpha.size()); };
  if (!std::ranges::all_of(tokens, fits))
    refuse_damaged(kCheckpointFormat, name_, "a topic is out of range");
  if (team.total(token_checksum(tokens, first)) != number_in(read(head_bytes_, sizeof(Checksum)))) {
    refuse_damaged(kCheckpointFormat, name_, "its checksum does not match");
  }
  return tokens;
}

}  // namespace ldatrain::lda
