#include "corpus/text/word_lists.hpp"
#include "lda/config/config.hpp"
#include "lda/config/seed_words.hpp"
#include "tests/fuzz/inputs.hpp"
#include "tests/fuzz/targets.hpp"

namespace ldatrain::fuzz {
namespace {

void run_config(std::string_view bytes) {
  const unsigned choice = take_choice(bytes) % 5;
  // Reading a config opens the file of seed words that it names, so it may name no other folder.
  if (choice < 2 && bytes.find("seed_words") != std::string_view::npos &&
      bytes.find_first_of("/\\~") != std::string_view::npos)
    return;
  const MemoryFile file(bytes);
  lda::Config config;
  if (choice == 0) lda::apply_file(config, file.path());
  if (choice == 1) lda::apply_assignment(config, bytes);
  if (choice == 2) config.seeds = lda::read_seed_groups(file.path());
  if (choice == 3) corpus::read_vocabulary(file.path());
  if (choice == 4) {
    config.rules.stopwords = corpus::read_stopwords(file.path());
    corpus::tidy_stopwords(config.rules);
  }
  if (!config.seeds.empty()) lda::to_yaml(config);
}

Seeds config_seeds() {
  return {
      '\0' + lda::to_yaml({}),
      "\0model:\n  topics: [5, 9]\n  seed_words: {a: &x [b, c], d: *x}\n---\ntrain: {device_memory: 1.5GiB}\n"s,
      "\1model.seed_words=[[a, b], 'c: d e']",
      "\1corpus.text_field=[a, 2]",
      "\2# mine\nsport: goal, team\n",
      "\3red\r\ncafe\u0301\nnew york\n",
      "\4the, of # and\nl’\n"};
}

const Registration kConfig({"config", run_config, config_seeds});

}  // namespace
}  // namespace ldatrain::fuzz
