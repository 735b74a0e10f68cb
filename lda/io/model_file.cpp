#include "lda/io/model_file.hpp"

#include <algorithm>
#include <functional>

#include "corpus/bytes/byte_stream.hpp"
#include "lda/io/binary.hpp"

namespace ldatrain::lda {
namespace {

constexpr BinaryFormat kModelFormat = {
    "ldatrain", 5, "model",
    "give the output folder of a run, copy it again from its source, or train again"};

void check_counts(const Model& model, const WordTopicCounts& counts, const Decoder& in) {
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

/// A checksum catches accidents. This refuses any other file that the samplers could not use.
void check_consistency(const Model& model, const Decoder& in) {
  in.require(model.topics() >= 1 && model.topics() <= kMaxTopics, "the number of topics is wrong");
  in.require(model.priors.are_valid() && model.priors.own.is_valid(model.topics()),
             "a prior is out of range");
  in.require(
      (model.written_words.empty() || model.written_words.size() == model.vocabulary.size()) &&
          (model.suggested_names.empty() || model.suggested_names.size() == model.topics()) &&
          std::ranges::is_sorted(model.rules.passages),
      "a list has the wrong length or order");
  in.require(model.topic_names.size() <= model.topics(), "it has more names than topics");
  check_counts(model, model.word_topic, in);
  const auto is_stability = [](std::optional<double> value) {
    return !value || (*value >= 0 && *value <= 1);
  };
  in.require((model.stability.empty() || model.stability.size() == model.topics()) &&
                 std::ranges::all_of(model.stability, is_stability),
             "a stability is out of range");
  in.require(model.earlier_tokens.empty() ||
                 std::ranges::equal(model.earlier_tokens, model.word_topic.word_totals(),
                                    std::less_equal()),
             "the earlier counts do not match the vocabulary");
  if (model.mean.samples == 0) return;
  check_counts(model, model.mean.sums, in);
  const auto is_multiple = [&](std::uint64_t sum, std::uint64_t tokens) {
    return sum == tokens * model.mean.samples;
  };
  in.require(std::ranges::equal(model.mean.sums.word_totals(), model.word_topic.word_totals(),
                                is_multiple),
             "the mean counts do not match the last sample");
}

void write_counts(Encoder& out, const WordTopicCounts& counts) {
  out.array(counts.offsets);
  out.array(counts.topics);
  out.array(counts.counts);
}

void read_counts(Decoder& in, WordTopicCounts& counts) {
  in.array(counts.offsets);
  in.array(counts.topics);
  in.array(counts.counts);
}

/// The first format that holds the model. One that release 0.1.0 could have trained is written as
/// that did, and so without its fields and its common words.
std::uint32_t version_for(const Model& model) {
  if (model.rules.version >= corpus::kCleaningRules || !model.rules.drop.empty() ||
      model.priors.own.applies() || !model.covariates.formula.empty() ||
      !model.written_words.empty() || !model.suggested_names.empty()) {
    return 5;
  }
  if (!model.stability.empty() || !model.earlier_tokens.empty()) return 4;
  if (model.mean.samples == 0 && model.rules.version == corpus::kFirstRules) return 2;
  return model.common_words.empty() ? 3 : 4;
}

/// In place of a stability that is unset.
constexpr double kNoStability = -1;

void write_version_4(Encoder& out, const Model& model) {
  out.number<std::uint64_t>(model.stability.size());
  for (const std::optional<double> value : model.stability)
    out.number(value.value_or(kNoStability));
  out.strings(model.common_words);
  out.array(model.earlier_tokens);
}

void read_version_4(Decoder& in, Model& model) {
  for (auto left = in.number<std::uint64_t>(); left > 0; --left) {
    const auto value = in.number<double>();
    model.stability.push_back(value == kNoStability ? std::nullopt : std::optional(value));
  }
  in.strings(model.common_words);
  in.array(model.earlier_tokens);
}

void write_covariates(Encoder& out, const CovariateCoding& coding) {
  out.array(coding.formula);
  out.number<std::uint64_t>(coding.columns.size());
  for (const CodedColumn& column : coding.columns) {
    out.array(column.name);
    out.number(column.kind);
    out.number(static_cast<std::uint8_t>(column.is_date));
    out.strings(column.levels);
    out.array(column.points);
    out.number(column.splines);
  }
  out.number<std::uint64_t>(coding.terms.size());
  for (const std::vector<std::uint32_t>& term : coding.terms) out.array(term);
}

void read_covariates(Decoder& in, CovariateCoding& coding) {
  in.array(coding.formula);
  for (auto left = in.number<std::uint64_t>(); left > 0; --left) {
    CodedColumn& column = coding.columns.emplace_back();
    in.array(column.name);
    column.kind = in.number<CodedColumn::Kind>();
    in.require(column.kind <= CodedColumn::Kind::kTrend, "a covariate's kind is unknown");
    column.is_date = in.number<std::uint8_t>() != 0;
    in.strings(column.levels);
    in.array(column.points);
    column.splines = in.number<std::uint32_t>();
  }
  for (auto left = in.number<std::uint64_t>(); left > 0; --left) {
    in.array(coding.terms.emplace_back());
    for (const std::uint32_t column : coding.terms.back())
      in.require(column < coding.columns.size(), "a term has an unknown covariate");
  }
}

void write_version_5(Encoder& out, const Model& model) {
  out.number(static_cast<std::uint8_t>(model.rules.clean));
  out.number(static_cast<std::uint8_t>(model.rules.find_passages));
  out.strings(model.rules.drop);
  out.array(model.rules.passages);
  out.strings(model.written_words);
  out.strings(model.suggested_names);
  out.number(model.priors.own.labels);
  out.array(model.priors.own.coefficients);
  out.array(model.priors.own.merged_into);
  write_covariates(out, model.covariates);
}

void read_version_5(Decoder& in, Model& model) {
  model.rules.clean = in.number<std::uint8_t>() != 0;
  model.rules.find_passages = in.number<std::uint8_t>() != 0;
  in.strings(model.rules.drop);
  in.array(model.rules.passages);
  in.strings(model.written_words);
  in.strings(model.suggested_names);
  model.priors.own.labels = in.number<std::uint32_t>();
  in.array(model.priors.own.coefficients);
  in.array(model.priors.own.merged_into);
  read_covariates(in, model.covariates);
}

/// What version 3 adds after the names of the topics.
void write_version_3(Encoder& out, const Model& model) {
  out.number(model.rules.version);
  out.number(static_cast<std::uint8_t>(model.rules.detect_markup));
  out.number(static_cast<std::uint8_t>(model.rules.casing));
  out.number<std::uint64_t>(model.fields.text.size());
  for (const std::string& name : model.fields.text) out.array(name);
  out.array(model.fields.id);
  out.array(model.fields.records);
  out.array(model.fields.sheet);
  out.number(model.mean.samples);
  if (model.mean.samples > 0) write_counts(out, model.mean.sums);
}

void read_version_3(Decoder& in, Model& model) {
  model.rules.version = in.number<std::uint32_t>();
  in.require(
      model.rules.version >= corpus::kFirstRules && model.rules.version <= corpus::kNewestRules,
      "its rules for words are unknown");
  model.rules.detect_markup = in.number<std::uint8_t>() != 0;
  const auto casing = in.number<std::uint8_t>();
  in.require(casing < corpus::kCasingNames.size(), "its casing is unknown");
  model.rules.casing = static_cast<corpus::Casing>(casing);
  // A name from the command line need not be UTF-8, as Decoder::strings() requires.
  for (auto left = in.number<std::uint64_t>(); left > 0; --left)
    in.array(model.fields.text.emplace_back());
  in.array(model.fields.id);
  in.array(model.fields.records);
  in.array(model.fields.sheet);
  model.mean.samples = in.number<std::uint32_t>();
  if (model.mean.samples > 0) read_counts(in, model.mean.sums);
}

}  // namespace

std::string encode_model(const Model& model) {
  BinaryFormat format = kModelFormat;
  format.version = version_for(model);
  Encoder out(format);
  // Growing by steps would copy the counts several times. Room that stays unused is not resident.
  out.bytes.reserve((8 * (model.word_topic.topics.size() + model.mean.sums.topics.size())) +
                    (64 * model.vocabulary.size()));
  out.number(static_cast<std::uint8_t>(model.rules.tokenizer));
  out.number(static_cast<std::uint8_t>(model.rules.lowercase));
  out.number(model.rules.min_length);
  out.strings(model.rules.stopwords);
  out.strings(model.vocabulary);
  out.array(model.priors.alpha);
  out.number(model.priors.beta);
  out.number(model.documents);
  write_counts(out, model.word_topic);
  out.number(static_cast<std::uint8_t>(model.rules.strip));
  out.array(model.rules.stem);
  out.strings(model.rules.phrases);
  out.strings(model.topic_names);
  if (format.version >= 3) write_version_3(out, model);
  if (format.version >= 4) write_version_4(out, model);
  if (format.version >= 5) write_version_5(out, model);
  out.number(checksum_of(out.bytes));
  return std::move(out.bytes);
}

Model decode_model(std::string_view bytes, const std::string& name) {
  Decoder in(kModelFormat, bytes, name);
  Model model;
  model.rules.version = corpus::kFirstRules;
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
  read_counts(in, model.word_topic);
  if (in.version() >= 2) {
    model.rules.strip = in.number<std::uint8_t>() != 0;
    in.array(model.rules.stem);
    in.strings(model.rules.phrases);
    in.strings(model.topic_names);
  }
  if (in.version() >= 3) read_version_3(in, model);
  if (in.version() >= 4) read_version_4(in, model);
  if (in.version() >= 5) read_version_5(in, model);
  in.require(in.version() < 3 || in.version() == version_for(model),
             "its content does not match its format version");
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
