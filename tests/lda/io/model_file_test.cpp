#include "lda/io/model_file.hpp"

#include <cmath>
#include <fstream>
#include <functional>
#include <sstream>

#include "corpus/base/team.hpp"
#include "lda/io/binary.hpp"
#include "tests/support/files.hpp"

namespace ldatrain::lda {
namespace {

using testing::mentions;
using testing::refusal;

/// The content of data/model-v1.lda.
Model sample_model() {
  Model model;
  model.rules = {corpus::TokenizerKind::kWhitespace, false, 3, {"and", "the"}};
  model.rules.version = corpus::kFirstRules;
  model.vocabulary = {"red", "café", "unused"};
  model.priors = {{0.25, 0.125, 2}, 0.01};
  model.word_topic = {{0, 2, 3, 3}, {0, 2, 1}, {70000, 1, 5}};
  model.documents = 12;
  return model;
}

/// The content of data/model-v2.lda.
Model named_model() {
  Model model = sample_model();
  model.rules.strip = true;
  model.rules.stem = "fr";
  model.rules.phrases = {"new york"};
  model.topic_names = {"", "cafés"};
  return model;
}

/// The content of data/model-v3.lda.
Model averaged_model() {
  Model model = named_model();
  model.mean = {{{0, 2, 4, 4}, {0, 2, 0, 1}, {209990, 13, 1, 14}}, 3};
  model.rules.version = 2;
  model.rules.detect_markup = false;
  model.rules.casing = corpus::Casing::kTurkish;
  model.fields = {{"title", "body"}, "url", "page.posts", "2"};
  return model;
}

/// The content of data/model-v4.lda.
Model updated_model() {
  Model model = averaged_model();
  model.stability = {0.75, std::nullopt, 0};
  model.common_words = {"said"};
  model.earlier_tokens = {60000, 0, 0};
  return model;
}

TEST(ModelFile, ReadsVersion4) {
  EXPECT_TRUE(load_model(TEST_DATA "/model-v4.lda") == updated_model());
}

TEST(ModelFile, ReadsVersion3) {
  EXPECT_TRUE(load_model(TEST_DATA "/model-v3.lda") == averaged_model());
}

TEST(ModelFile, RoundTrips) {
  EXPECT_TRUE(decode_model(encode_model(updated_model()), "m") == updated_model());
  EXPECT_TRUE(decode_model(encode_model(averaged_model()), "m") == averaged_model());
  EXPECT_TRUE(decode_model(encode_model(named_model()), "m") == named_model());
}

TEST(ModelFile, NewRulesAndFieldsNeedNoMean) {
  Model model = averaged_model();
  model.mean = {};
  EXPECT_TRUE(decode_model(encode_model(model), "m") == model);
}

TEST(ModelFile, TheFirstRulesWithNoMeanGiveTheBytesOfVersion2) {
  Model model = named_model();
  model.fields.text = {"body"};
  std::ostringstream stored;
  stored << std::ifstream(TEST_DATA "/model-v2.lda", std::ios::binary).rdbuf();
  EXPECT_EQ(encode_model(model), stored.str());
}

TEST(ModelFile, Version3WithTheContentOfVersion2IsRefused) {
  Model model = named_model();
  const std::size_t rules_at = encode_model(model).size() - sizeof(Checksum);
  model.rules.version = corpus::kNewestRules;
  std::string bytes = encode_model(model);
  bytes[rules_at] = corpus::kFirstRules;
  bytes.resize(bytes.size() - sizeof(Checksum));
  corpus::pack(bytes, checksum_of(bytes));
  EXPECT_THAT(refusal([&] { decode_model(bytes, "m"); }), mentions("its format version"));
}

TEST(ModelFile, ReadsVersion2) {
  EXPECT_TRUE(load_model(TEST_DATA "/model-v2.lda") == named_model());
}

TEST(ModelFile, ReadsVersion1) {
  EXPECT_TRUE(load_model(TEST_DATA "/model-v1.lda") == sample_model());
}

TEST(ModelFile, AnyCutOrChangedByteIsRefused) {
  const std::string bytes = encode_model(averaged_model());
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    std::string changed = bytes;
    changed[i] ^= 0x10;
    EXPECT_THAT(refusal([&] { decode_model(changed, "m.lda"); }), mentions("m.lda: ", "damaged"));
    EXPECT_THAT(refusal([&] { decode_model(bytes.substr(0, i), "m.lda"); }), mentions("damaged"));
  }
}

TEST(ModelFile, NonsenseUnderAGoodChecksumIsRefused) {
  const std::vector<std::function<void(Model&)>> faults = {
      [](Model& m) { m.word_topic.topics[1] = 3; },
      [](Model& m) { m.word_topic.topics[1] = 0; },
      [](Model& m) { m.word_topic.counts[0] = 0; },
      [](Model& m) { m.word_topic.offsets[1] = 9; },
      [](Model& m) { m.word_topic.counts.pop_back(); },
      [](Model& m) { m.vocabulary.pop_back(); },
      [](Model& m) { m.vocabulary[0] = "\xff"; },
      [](Model& m) { m.mean.samples = 4; },
      [](Model& m) { m.mean.sums.topics[1] = 3; },
      [](Model& m) { m.rules.version = 0; },
      [](Model& m) { m.rules.version = corpus::kNewestRules + 1; },
      [](Model& m) { m.priors.alpha.clear(); },
      [](Model& m) { m.topic_names.resize(4); },
      [](Model& m) { m.stability = {0.5}; },
      [](Model& m) { m.stability = {0.5, 0.5, 1.5}; },
      [](Model& m) { m.earlier_tokens = {1, 6, 0}; },
      [](Model& m) { m.priors.beta = std::nan(""); },
  };
  for (const auto& fault : faults) {
    Model model = averaged_model();
    fault(model);
    EXPECT_THAT(refusal([&] { decode_model(encode_model(model), "m"); }), mentions("damaged"));
  }
}

}  // namespace
}  // namespace ldatrain::lda
