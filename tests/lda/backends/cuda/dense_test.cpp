#include <gtest/gtest.h>

#include <tuple>

#include "lda/backends/cpu/backend.hpp"
#include "lda/backends/cuda/backend.hpp"
#include "lda/backends/cuda/sweeps.hpp"
#include "lda/backends/tokens.hpp"
#include "tests/lda/backends/cuda/fixtures.hpp"
#include "tests/support/corpora.hpp"
#include "tests/support/device.hpp"
#include "tests/support/training.hpp"

namespace ldatrain::lda::cuda {
namespace {

using CudaDense = testing::DeviceTest;

void expect_the_cpus_sweeps(const Corpus& corpus, const TrainOptions& options,
                            Batching batching = testing::kShortPieces) {
  const std::vector<Token> start = settled_tokens(testing::random_topics(corpus, options.topics));
  const Stages stages = testing::dense_sweeps(options.topics, batching);
  const auto after_sweeps = [&](Backend& backend) {
    Priors priors = testing::uneven_priors(options.topics);
    backend.sweep(1, priors);
    const Histograms first = backend.histograms();
    priors.alpha.back() *= 3;
    backend.sweep(2, priors);
    return std::tuple{first, backend.state(), backend.histograms()};
  };
  EXPECT_TRUE(after_sweeps(*make_staged_backend(corpus, options, stages, start)) ==
              after_sweeps(*cpu::make_staged_backend(corpus, options, stages, 1, start)));
}

TEST_F(CudaDense, SweepsAsTheCpuDoesUnderEachSchedule) {
  testing::under_each_schedule(
      [] { expect_the_cpus_sweeps(testing::ragged(), {.topics = 21, .anchors = {{1, 3, 50}}}); });
  for (const std::uint32_t topics : {1, 8, 65, 129, 256}) {
    SCOPED_TRACE(topics);
    expect_the_cpus_sweeps(testing::planted({0.1, 0.1}, 21, 30), {.topics = topics});
  }
  expect_the_cpus_sweeps(testing::corpus_of({{0}}, 1), {.topics = 3});
}

TEST_F(CudaDense, TakesRowsOfAlphaAsTheCpuDoes) {
  const Corpus corpus = testing::ragged();
  const TrainOptions options{.topics = 21};
  const Priors priors = testing::uneven_priors(21);
  const std::vector<Token> start = settled_tokens(testing::random_topics(corpus, 21));
  for (const bool is_dense : {true, false}) {
    Stages stages = testing::dense_sweeps(21);
    stages.is_dense = is_dense;
    stages.alpha_rows = 3;
    const auto after_sweeps = [&](StagedBackend& backend) {
      backend.sweep_with(1, priors, testing::raised_rows(corpus, priors, 3));
      backend.sweep_with(2, priors, testing::raised_rows(corpus, priors, 2));
      backend.sweep(3, priors);
      return backend.state();
    };
    EXPECT_TRUE(after_sweeps(*make_staged_backend(corpus, options, stages, start)) ==
                after_sweeps(*cpu::make_staged_backend(corpus, options, stages, 1, start)));
  }
}

TEST_F(InterpretedGpus, ASweepTakesFewInstructions) {
  const Corpus corpus = testing::planted({0.1, 0.1}, 64, 200);
  const auto backend =
      make_staged_backend(corpus, {.topics = 100}, testing::dense_sweeps(100, {8, 512}));
  backend->sweep(1, testing::uneven_priors(100));
  backend->wait();
  const std::uint64_t before = control->traffic.instructions;
  backend->sweep(2, testing::uneven_priors(100));
  backend->wait();
  EXPECT_LT(control->traffic.instructions - before, 2500 * corpus.tokens());
}

TEST_F(CudaDense, ALongDocumentTakesSeveralLaunches) {
  const Corpus corpus = testing::planted({0.1, 0.1}, 1, steps_per_launch(3) + 1);
  const Batching whole{.batches = 1};
  expect_the_cpus_sweeps(corpus, {.topics = 3}, whole);
  const ptx::Control* control = ptx::control();
  if (control == nullptr) return;
  const auto backend = make_staged_backend(corpus, {.topics = 3}, testing::dense_sweeps(3, whole));
  backend->sweep(1, testing::uneven_priors(3));
  const std::uint64_t before = control->launches;
  backend->sweep(2, testing::uneven_priors(3));
  EXPECT_EQ(control->launches - before, 4);  // two of them freeze the counts
}

TEST_F(SeveralGpus, TheyShareDenseSweeps) {
  testing::under_each_schedule([&] {
    expect_the_cpus_sweeps(testing::planted({0.1, 0.1}, 50, 20),
                           {.topics = 21, .device = {.gpus = gpus}, .anchors = {{1, 3, 50}}});
  });
  expect_the_cpus_sweeps(testing::corpus_of({{0, 1, 0}}, 2),
                         {.topics = 3, .device = {.gpus = gpus}});
}

TEST_F(CudaDense, StreamsTokensThatDoNotFit) {
  const Corpus corpus = testing::planted({0.1, 0.1}, 400, 20);
  TrainOptions options{.topics = 4};
  const Stages stages = testing::dense_sweeps(4);
  options.device.memory = least_memory(corpus, options, stages);
  EXPECT_TRUE(is_streamed(*make_staged_backend(corpus, options, stages)));
  testing::under_each_schedule([&] { expect_the_cpus_sweeps(corpus, options); });
  options.device.memory = 1000;
  EXPECT_THROW(make_staged_backend(corpus, options, stages), TooLarge);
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
