#include "lda/io/checkpoint_file.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <cmath>
#include <limits>
#include <memory>
#include <new>

#include "corpus/byte_stream.hpp"
#include "lda/io/binary.hpp"

namespace ldatrain::lda {
namespace {

constexpr BinaryFormat kFormat{"ldachain", 1, "checkpoint", "train again without --resume"};
constexpr double kAbsent = std::numeric_limits<double>::quiet_NaN();

/// Up to this many topics, each takes one byte.
constexpr std::size_t kNarrowTopics = 256;
constexpr std::size_t kTokenTopics = 1 + kProposals;

std::string narrowed(std::span<const Token> tokens) {
  std::string bytes(kTokenTopics * tokens.size(), 0);
  const std::string_view wide = bytes_of(tokens);
  for (std::size_t i = 0; i < bytes.size(); ++i) bytes[i] = wide[2 * i];
  return bytes;
}

std::vector<Token> read_tokens(Decoder& in, std::size_t topics) {
  const std::size_t width = topics <= kNarrowTopics ? 1 : 2;
  const auto count = in.number<std::uint64_t>();
  const std::string_view bytes = in.take(count, kTokenTopics * width);
  std::vector<Token> tokens(count);
  auto* wide = reinterpret_cast<char*>(tokens.data());
  for (std::size_t i = 0; i < bytes.size(); ++i) wide[width == 1 ? 2 * i : i] = bytes[i];
  in.require(count > 0 && std::ranges::all_of(
                              tokens, [&](const Token& token) { return token.fits(topics); }),
             "a topic is out of range");
  return tokens;
}

}  // namespace

RunIdentity identify(const Corpus& corpus, const TrainOptions& options) {
  RunIdentity identity{{}, {}, options.warmup.value_or(0)};
  const auto add = [&](const char* name, const auto& value) {
    identity.names.emplace_back(name);
    identity.values.push_back(fmt::format("{}", value));
  };
  const auto digest = [](std::string_view bytes) {
    return fmt::format("{:016x}", checksum_of(bytes));
  };
  Encoder words;
  words.strings(corpus.vocabulary);
  Encoder anchors;
  for (const auto& [word, topic, count] : options.anchors) {
    for (const std::uint32_t number : {word, std::uint32_t{topic}, count}) anchors.number(number);
  }
  add("the number of documents", corpus.documents());
  add("the number of words", corpus.vocabulary.size());
  add("the number of training tokens", corpus.tokens());
  add("the checksum of the vocabulary", digest(words.bytes));
  add("the checksum of the documents' lengths", digest(bytes_of(corpus.offsets)));
  add("the checksum of the documents' words", digest(bytes_of(corpus.words)));
  add("model.topics", options.topics);
  add("model.alpha", options.alpha.value_or(0));
  add("model.beta", options.beta);
  add("model.optimize_priors", options.optimize_priors);
  add("the checksum of the seed words", digest(anchors.bytes));
  add("train.seed", options.seed);
  add("train.sampler", kSamplerNames[static_cast<std::size_t>(options.sampler)]);
  add("train.alias.build", options.alias_build == alias::Method::kPsa ? "psa" : "psa_plus");
  return identity;
}

void write_checkpoint(OutputFile& file, const RunIdentity& identity,
                      const std::vector<IterationReport>& history, const Trainer& trainer) {
  const std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> sum(XXH3_createState(),
                                                                     XXH3_freeState);
  if (!sum) throw std::bad_alloc();
  XXH3_64bits_reset(sum.get());
  const auto write = [&](std::string_view bytes) {
    XXH3_64bits_update(sum.get(), bytes.data(), bytes.size());
    file.write(bytes);
  };

  const Chain& chain = trainer.chain();
  Encoder head(kFormat);
  head.strings(identity.names);
  head.strings(identity.values);
  head.number(identity.warmup);
  head.number<std::uint64_t>(history.size());
  for (const IterationReport& report : history) {
    head.number(report.iteration);
    head.number(report.seconds);
    head.number(report.log_likelihood.value_or(kAbsent));
    head.number(report.perplexity.value_or(kAbsent));
  }
  head.number(chain.iteration);
  head.number(chain.seconds);
  head.array(chain.priors.alpha);
  head.number(chain.priors.beta);
  head.array(chain.trend);
  head.number(chain.trend_end);
  head.number(trainer.corpus().tokens());
  write(head.bytes);
  trainer.read_tokens([&](std::span<const Token> tokens) {
    if (chain.priors.alpha.size() <= kNarrowTopics) {
      write(narrowed(tokens));
    } else {
      write(bytes_of(tokens));
    }
  });
  Encoder tail;
  tail.number<Checksum>(XXH3_64bits_digest(sum.get()));
  file.write(tail.bytes);
}

Checkpoint decode_checkpoint(std::string_view bytes, const std::string& name) {
  Decoder in(kFormat, bytes, name);
  const auto score = [&] {
    const auto value = in.number<double>();
    return std::isfinite(value) ? std::optional(value) : std::nullopt;
  };
  Checkpoint checkpoint;
  RunIdentity& identity = checkpoint.identity;
  in.strings(identity.names);
  in.strings(identity.values);
  in.require(identity.names.size() == identity.values.size(), "a setting has no value");
  identity.warmup = in.number<std::uint32_t>();
  for (auto left = in.number<std::uint64_t>(); left > 0; --left) {
    checkpoint.history.push_back(
        {in.number<std::uint32_t>(), score().value_or(0), score(), score()});
  }
  Chain& chain = checkpoint.start.chain;
  chain.iteration = in.number<std::uint32_t>();
  chain.seconds = score().value_or(0);
  in.array(chain.priors.alpha);
  chain.priors.beta = in.number<double>();
  in.require(chain.priors.are_valid(), "a prior is out of range");
  in.array(chain.trend);
  chain.trend_end = in.number<std::uint32_t>();
  checkpoint.start.tokens = read_tokens(in, chain.priors.alpha.size());
  in.require_end();
  return checkpoint;
}

Checkpoint load_checkpoint(const std::filesystem::path& path) {
  return decode_checkpoint(read_binary(kFormat, path), corpus::display_name(path));
}

}  // namespace ldatrain::lda
