#include <gtest/gtest.h>

#include <tuple>

#include "lda/backends/cpu/dense_backend.hpp"
#include "lda/backends/cuda/backend.hpp"
#include "lda/backends/cuda/sweeps.hpp"
#include "tests/lda/backends/cuda/fixtures.hpp"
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
    const Histograms first = backend.histograms();
    priors.alpha.back() *= 3;
    backend.sweep(2, priors);
    return std::tuple{first, backend.state(), backend.histograms()};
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

TEST_F(CudaDense, ManyDocumentsAreSweptByNarrowTeams) {
  expect_the_cpus_sweeps(among_empty_documents(testing::planted({0.1, 0.1}, 40, 30), 10'400),
                         {.topics = 21});
}

TEST_F(CudaDense, ALongDocumentTakesSeveralLaunches) {
  const Corpus corpus = testing::planted({0.1, 0.1}, 1, steps_per_launch(3) + 1);
  expect_the_cpus_sweeps(corpus, {.topics = 3});
  const ptx::Control* control = ptx::control();
  if (control == nullptr) return;
  const auto backend = make_dense_backend(corpus, {.topics = 3}, testing::random_topics(corpus, 3));
  const std::uint64_t before = control->launches;
  backend->sweep(1, testing::uneven_priors(3));
  EXPECT_EQ(control->launches - before, 3);  // one of them freezes the counts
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
