#include <filesystem>

#include "lda/cli/program.hpp"
#include "lda/io/model_file.hpp"
#include "lda/io/tables.hpp"

namespace ldatrain::cli {
namespace {

void run(CLI::App& app, int argc, char** argv) {
  std::filesystem::path path;
  std::size_t words = 10;
  bool tsv = false;
  CLI::App* topics = app.add_subcommand("topics", "Print each topic's share and best words");
  topics->add_option("-m,--model", path, "The output folder of ldatrain, or its model.lda")
      ->type_name("DIR")
      ->required();
  topics->add_option("-n,--words", words, "Words for each topic (default 10)")
      ->type_name("N")
      ->check(CLI::Range(1, 1'000'000'000).description(""));
  topics->add_flag("--tsv", tsv, "Print a table laid out as topics.tsv");
  app.require_subcommand(1);
  app.parse(argc, argv);

  const lda::Model model = lda::load_model(path);
  print(tsv ? lda::topics_table(model, words) : describe_topics(model, words));
}

}  // namespace
}  // namespace ldatrain::cli

int main(int argc, char** argv) {
  using namespace ldatrain::cli;
  return run_program("ldamodel", "Looks at a trained model.",
                     [&](CLI::App& app) { run(app, argc, argv); });
}
