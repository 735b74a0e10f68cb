#include "lda/cli/analysis_commands.hpp"

#include <fmt/format.h>

#include <utility>

#include "corpus/base/error.hpp"
#include "lda/effects/effects.hpp"
#include "lda/findings/agreement.hpp"
#include "lda/findings/correlations.hpp"
#include "lda/findings/intrusion.hpp"
#include "lda/findings/keyword_use.hpp"
#include "lda/findings/wording.hpp"
#include "lda/io/tables.hpp"

namespace ldatrain::cli {
namespace {

void print_effects(const ModelRequest& request) {
  const ModelFlags& flags = request.flags;
  const lda::Study study = requested_study(request, lda::StudyParts::kColumns);
  const lda::EffectOptions options{
      flags.fixed ? lda::Proportions::kFixed : lda::Proportions::kUncertain, flags.column,
      request.threads};
  if (flags.predict) {
    print(lda::predictions_table(study.model,
                                 lda::predict_proportions(study, flags.columns, options)));
    return;
  }
  const lda::Effects effects = lda::estimate_effects(study, flags.columns, options);
  print(flags.tsv ? lda::effects_table(study.model, effects)
                  : lda::describe_effects(study.model, effects));
}

void print_agreement(const ModelRequest& request) {
  const lda::Agreement agreement = lda::agreement_with(
      requested_study(request, lda::StudyParts::kColumns), request.flags.column);
  if (!request.flags.tsv) print(lda::tab_separated(agreement.scores) + '\n');
  print(lda::tab_separated(agreement.labels));
}

void print_wording(const ModelRequest& request) {
  const ModelFlags& flags = request.flags;
  const lda::Study study = requested_study(request, lda::StudyParts::kCorpus);
  const lda::ResultTable table = lda::wording_table(study, flags.column, flags.words);
  if (flags.tsv) {
    print(lda::tab_separated(table));
    return;
  }
  const std::vector<lda::TopicSummary> topics = lda::summarize_topics(study.model, flags.words);
  std::string text = "The words that a group uses more than chance explains, within each topic.\n";
  std::int64_t last = -1;
  for (const std::vector<lda::ResultTable::Cell>& row : table.rows) {
    const std::int64_t k = std::get<std::int64_t>(row[0]);
    if (std::exchange(last, k) != k)
      text += fmt::format("\n{:5}  {}\n", k, lda::printable_topic(study.model, k, topics[k]));
    const auto& words = std::get<std::string>(row[2]);
    if (words.empty()) continue;
    text += fmt::format("       {}: {}\n", corpus::printable(std::get<std::string>(row[1])),
                        corpus::printable(words));
  }
  print(text);
}

}  // namespace

void declare_analyses(CLI::App& app, ModelFlags& flags) {
  CLI::App* effects =
      add_command(app, flags, "effects", "Regress the topics' proportions on columns");
  effects
      ->add_option("-b,--by", flags.columns,
                   "Columns, as in 'party*s(day) + factor(region, North)'")
      ->type_name("FORMULA")
      ->required();
  effects->add_option("--cluster", flags.column, "A column whose groups' documents may be alike")
      ->type_name("COLUMN");
  effects->add_flag("--predict", flags.predict, "Print a table of the expected proportions");
  effects->add_flag("--tsv", flags.tsv, "Print a table");
  effects->add_flag("--fixed", flags.fixed,
                    "Leave out the uncertainty of the documents' proportions");

  CLI::App* correlations =
      add_command(app, flags, "correlations", "Print which topics occur in the same documents");
  CLI::App* agreement =
      add_command(app, flags, "agreement", "Compare the topics with a column of known labels");
  agreement->add_option("-b,--by", flags.column, "The labels")->type_name("COLUMN")->required();
  agreement->add_flag("--tsv", flags.tsv, "Print only the table of labels");
  CLI::App* words =
      add_command(app, flags, "words", "Print how each topic's words differ by group or period");
  words->add_option("-b,--by", flags.column, "The groups, or a date")
      ->type_name("COLUMN")
      ->required();
  words->add_option("-n,--words", flags.words, "Words for each group (default 10)")
      ->type_name("N")
      ->check(CLI::Range(1, 1000).description(""));
  words->add_flag("--tsv", flags.tsv, "Print a table");
  for (CLI::App* command : {effects, correlations, agreement, words})
    add_input_flags(*command, flags);

  add_command(app, flags, "keywords", "Print how much of each seed word went to its topic");

  CLI::App* intrusion =
      add_command(app, flags, "intrusion", "Write sheets on which readers judge the topics");
  intrusion->add_option("-o,--output", flags.output, "A new folder")->type_name("DIR")->required();
  intrusion->add_option("--seed", flags.seed, "Which items to draw (default 1)")->type_name("N");
  add_run_flags(*intrusion, flags);

  CLI::App* score = app.add_subcommand("score", "Score the readers' answers on intrusion sheets");
  score->add_option("--key", flags.key, "The sheets' key.tsv")->type_name("FILE")->required();
  score->add_option("sheets", flags.sheets, "The sheets with answers")
      ->type_name("FILE")
      ->required();
}

void run_analysis(const CLI::App& app, const ModelFlags& flags) {
  if (app.got_subcommand("score")) {
    print(lda::tab_separated(lda::score_intrusion(flags.key, flags.sheets)));
    return;
  }
  const ModelRequest request = make_request(flags);
  if (app.got_subcommand("effects")) {
    print_effects(request);
  } else if (app.got_subcommand("agreement")) {
    print_agreement(request);
  } else if (app.got_subcommand("words")) {
    print_wording(request);
  } else if (app.got_subcommand("intrusion")) {
    lda::write_intrusion_sheets(requested_study(request, lda::StudyParts::kCorpus),
                                request.inference.seed, flags.output);
  } else if (app.got_subcommand("keywords")) {
    print(lda::tab_separated(
        lda::keyword_table(requested_study(request, lda::StudyParts::kHistory))));
  } else {
    print(lda::tab_separated(
        lda::correlation_table(requested_study(request, lda::StudyParts::kColumns))));
  }
}

}  // namespace ldatrain::cli
