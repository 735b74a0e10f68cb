#include "lda/io/model_file.hpp"

#include <fmt/format.h>
#include <simdjson.h>
#include <xxhash.h>

#include <algorithm>
#include <bit>
#include <cstring>

#include "corpus/byte_stream.hpp"
#include "corpus/error.hpp"

namespace ldatrain::lda {
namespace {

static_assert(std::endian::native == std::endian::little,
              "arrays are stored as they are in memory");

constexpr std::string_view kMagic = "ldatrain";
constexpr std::uint32_t kVersion = 1;
using Checksum = std::uint64_t;

Checksum checksum_of(std::string_view bytes) { return XXH3_64bits(bytes.data(), bytes.size()); }

struct Encoder {
  std::string bytes;

  template <class T>
  void number(T value) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
  }
  template <class Array>
  void array(const Array& values) {
    number<std::uint64_t>(values.size());
    bytes.append(reinterpret_cast<const char*>(values.data()), values.size() * sizeof values[0]);
  }
  void strings(const std::vector<std::string>& values) {
    number<std::uint64_t>(values.size());
    for (const std::string& value : values) array(value);
  }
};

class Decoder {
 public:
  Decoder(std::string_view bytes, const std::string& name) : rest_(bytes), name_(name) {}

  void require(bool condition, std::string_view fault) const {
    if (condition) return;
    throw corpus::InputError(
        fmt::format("{}: the model is damaged ({}); copy it again from its source, or train again",
                    name_, fault));
  }

  template <class T>
  T number() {
    T value{};
    std::memcpy(&value, take(1, sizeof value), sizeof value);
    return value;
  }
  template <class Array>
  void array(Array& values) {
    const auto size = number<std::uint64_t>();
    const char* data = take(size, sizeof values[0]);
    values.resize(size);
    std::copy_n(data, size * sizeof values[0], reinterpret_cast<char*>(values.data()));
  }
  void strings(std::vector<std::string>& values) {
    for (auto left = number<std::uint64_t>(); left > 0; --left) {
      array(values.emplace_back());
      require(simdjson::validate_utf8(values.back()), "a word is not UTF-8");
    }
  }
  bool ended() const { return rest_.empty(); }

 private:
  const char* take(std::uint64_t count, std::size_t size) {
    require(count <= rest_.size() / size, "it is cut short");
    const char* data = rest_.data();
    rest_.remove_prefix(count * size);
    return data;
  }

  std::string_view rest_;
  const std::string& name_;
};

/// A checksum catches accidents; this keeps any other file from leading the samplers astray.
void check_consistency(const Model& model, const Decoder& in) {
  in.require(model.topics() >= 1 && model.topics() <= kMaxTopics, "the number of topics is wrong");
  in.require(is_prior(model.priors.beta) && std::ranges::all_of(model.priors.alpha, is_prior),
             "a prior is out of range");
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
  Encoder out{std::string(kMagic)};
  out.number(kVersion);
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
  out.number(checksum_of(out.bytes));
  return std::move(out.bytes);
}

Model decode_model(std::string_view bytes, const std::string& name) {
  if (!bytes.starts_with(kMagic)) {
    throw corpus::InputError(fmt::format(
        "{}: not an ldatrain model, or a damaged one; give the output folder of a run", name));
  }
  Decoder in(bytes.substr(kMagic.size()), name);
  const auto version = in.number<std::uint32_t>();
  const std::size_t body = bytes.size() - sizeof(Checksum);
  in.require(
      Decoder(bytes.substr(body), name).number<Checksum>() == checksum_of(bytes.substr(0, body)),
      "its checksum does not match");
  if (version != kVersion) {
    throw corpus::InputError(fmt::format(
        "{}: the model has format version {}, but this release reads {}; upgrade ldatrain", name,
        version, kVersion));
  }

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
  in.number<Checksum>();
  in.require(in.ended(), "it has bytes left over");
  check_consistency(model, in);
  return model;
}

Model load_model(std::filesystem::path path) {
  std::error_code error;
  if (std::filesystem::is_directory(path, error)) path /= kModelFileName;
  corpus::Lookahead file(corpus::open_file(path));
  std::string bytes;
  for (auto block = file.peek(); !block.empty(); block = file.peek()) {
    bytes.append(block.data(), block.size());
    file.consume(block.size());
    if (!bytes.starts_with(kMagic)) break;
  }
  return decode_model(bytes, corpus::display_name(path));
}

}  // namespace ldatrain::lda
