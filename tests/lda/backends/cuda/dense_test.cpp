#include <gtest/gtest.h>

#include "lda/backends/cpu/dense_backend.hpp"
#include "lda/backends/cuda/backend.hpp"
#include "tests/support/corpora.hpp"
#include "tests/support/device.hpp"
#include "tests/support/training.hpp"

namespace ldatrain::lda::cuda {
namespace {

using CudaDense = testing::DeviceTest;

void expect_the_cpus_sweeps(const Corpus& corpus, const TrainOptions& options) {
  const std::vector<Topic> start = testing::random_topics(corpus, options.topics);
  const auto after_sweeps = [&](Backend& backend) {
    Priors priors = testing::uneven_priors(options.topics);
    backend.sweep(1, priors);
    priors.alpha.back() *= 3;
    backend.sweep(2, priors);
    return backend.state();
  };
  EXPECT_TRUE(after_sweeps(*make_dense_backend(corpus, options, start)) ==
              after_sweeps(*cpu::make_dense_backend(corpus, options, 1, start)));
}

TEST_F(CudaDense, SweepsAsTheCpuDoesUnderEachSchedule) {
  testing::under_each_schedule(
      [] { expect_the_cpus_sweeps(testing::ragged(), {.topics = 21, .anchors = {{1, 3, 50}}}); });
  for (const std::uint32_t topics : {1, 8, 256}) {
    SCOPED_TRACE(topics);
    expect_the_cpus_sweeps(testing::planted({0.1, 0.1}, 21, 30), {.topics = topics});
  }
  expect_the_cpus_sweeps(testing::corpus_of({{0}}, 1), {.topics = 3});
}

TEST_F(CudaDense, StreamsTokensThatDoNotFit) {
  const Corpus corpus = testing::planted({0.1, 0.1}, 800, 10);
  TrainOptions options{.topics = 4, .device = {.memory = 3 * corpus.tokens()}};
  expect_the_cpus_sweeps(corpus, options);
  options.device.memory = 1000;
  EXPECT_THROW(make_dense_backend(corpus, options, std::vector<Topic>(corpus.tokens())), TooLarge);
}

TEST_F(CudaDense, AWholeDefaultRunIsTheCpus) {
  const Corpus corpus = testing::planted({0.1, 0.1, 0.1}, 20, 10);
  TrainOptions options = auto_options(3);
  options.warmup = 5;
  options.threads = 1;
  options.device.kind = Device::kCuda;
  const testing::Estimate on_gpu = testing::estimate_of(corpus, options);
  options.device.kind = Device::kCpu;
  EXPECT_TRUE(on_gpu == testing::estimate_of(corpus, options));
}

}  // namespace
}  // namespace ldatrain::lda::cuda
