#include <cstdio>
#include <utility>

#include "lda/run.hpp"

int main(int argc, char** argv) {
  namespace lda = ldatrain::lda;
  lda::Config config;
  for (int i = 1; i < argc; ++i) lda::apply_assignment(config, argv[i]);
  lda::Run run(config, lda::load_dataset(config));
  while (!run.is_done()) run.step();
  const lda::Model model = std::move(run).finish().study.model;
  std::printf("%zu topics of %zu words\n", model.topics(), model.vocabulary.size());
}
