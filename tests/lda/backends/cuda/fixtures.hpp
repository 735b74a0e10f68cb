#pragma once

#include <algorithm>
#include <vector>

#include "tests/support/corpora.hpp"
#include "tests/support/device.hpp"

namespace ldatrain::lda::cuda {

/// Has the interpreter offer three GPUs. With fewer real ones, the tests skip.
class SeveralGpus : public testing::DeviceTest {
 protected:
  void SetUp() override {
    if (ptx::control() != nullptr) ptx::control()->devices = 3;
    DeviceTest::SetUp();
    if (IsSkipped()) return;
    int count = 0;
    alias::cuda::check(cudaGetDeviceCount(&count), "counting the GPUs");
    if (count < 2) GTEST_SKIP() << "needs two GPUs";
    for (int gpu = std::min(count, 3); gpu-- > 0;) gpus.push_back(gpu);
  }
  void TearDown() override { static_cast<void>(cudaSetDevice(0)); }

  std::vector<int> gpus;
};

/// `corpus`, with empty documents after its own. They make a sweep large at little cost.
inline Corpus among_empty_documents(const Corpus& corpus, std::size_t size) {
  testing::Documents documents(size);
  for (std::size_t d = 0; d < corpus.documents(); ++d)
    documents[d].assign(corpus.document(d).begin(), corpus.document(d).end());
  return testing::corpus_of(documents, corpus.vocabulary.size());
}

}  // namespace ldatrain::lda::cuda
