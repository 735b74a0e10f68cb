#include "lda/io/model_file.hpp"

#include <algorithm>

#include "corpus/bytes/byte_stream.hpp"
#include "lda/io/binary.hpp"

namespace ldatrain::lda {
namespace {

constexpr BinaryFormat kModelFormat = {
    "ldatrain", 2, "model",
    "give the output folder of a run, copy it again from its source, or train again"};

/// A checksum catches accidents; this keeps any other file from leading the samplers astray.
void check_consistency(const Model& model, const Decoder& in) {
  in.require(model.topics() >= 1 && model.topics() <= kMaxTopics, "the number of topics is wrong");
  in.require(model.priors.are_valid(), "a prior is out of range");
  in.require(model.topic_names.size() <= model.topics(), "it has more names than topics");
  const WordTopicCounts& counts = model.word_topic;
  in.require(counts.offsets.size() == model.vocabulary.size() + 1 && counts.offsets.front() == 0 &&
                 std::ranges::is_sorted(counts.offsets) && !counts.topics.empty() &&
                 counts.offsets.back() == counts.topics.size() &&
                 counts.counts.size() == counts.topics.size(),
             "the counts do not match the vocabulary");
  for (std::size_t w = 0; w < counts.words(); ++w) {
    for (std::uint64_t i = counts.offsets[w]; i < counts.offsets[w + 1]; ++i) {
      const bool rises = i == counts.offsets[w] || counts.topics[i - 1] < counts.topics[i];
      in.require(rises && counts.topics[i] < model.topics() && counts.counts[i] > 0 &&
                     counts.counts[i] <= kMaxGroupTokens,
                 "a count is out of range");
    }
  }
}

}  // namespace

std::string encode_model(const Model& model) {
  Encoder out(kModelFormat);
  out.number(static_cast<std::uint8_t>(model.rules.tokenizer));
  out.number(static_cast<std::uint8_t>(model.rules.lowercase));
  out.number(model.rules.min_length);
  out.strings(model.rules.stopwords);
  out.strings(model.vocabulary);
  out.array(model.priors.alpha);
  out.number(model.priors.beta);
  out.number(model.documents);
  out.array(model.word_topic.offsets);
  out.array(model.word_topic.topics);
  out.array(model.word_topic.counts);
  out.number(static_cast<std::uint8_t>(model.rules.strip));
  out.array(model.rules.stem);
  out.strings(model.rules.phrases);
  out.strings(model.topic_names);
  out.number(checksum_of(out.bytes));
  return std::move(out.bytes);
}

Model decode_model(std::string_view bytes, const std::string& name) {
  Decoder in(kModelFormat, bytes, name);
  Model model;
  const auto tokenizer = in.number<std::uint8_t>();
  in.require(tokenizer < corpus::kTokenizerNames.size(), "the tokenizer is unknown");
  model.rules.tokenizer = static_cast<corpus::TokenizerKind>(tokenizer);
  model.rules.lowercase = in.number<std::uint8_t>() != 0;
  model.rules.min_length = in.number<std::uint32_t>();
  in.strings(model.rules.stopwords);
  in.strings(model.vocabulary);
  in.array(model.priors.alpha);
  model.priors.beta = in.number<double>();
  model.documents = in.number<std::uint64_t>();
  in.array(model.word_topic.offsets);
  in.array(model.word_topic.topics);
  in.array(model.word_topic.counts);
  if (in.version() >= 2) {
    model.rules.strip = in.number<std::uint8_t>() != 0;
    in.array(model.rules.stem);
    in.strings(model.rules.phrases);
    in.strings(model.topic_names);
  }
  in.require_end();
  check_consistency(model, in);
  return model;
}

Model load_model(std::filesystem::path path) {
  std::error_code error;
  if (std::filesystem::is_directory(path, error)) path /= kModelFileName;
  return decode_model(read_binary(kModelFormat, path), corpus::display_name(path));
}

}  // namespace ldatrain::lda
