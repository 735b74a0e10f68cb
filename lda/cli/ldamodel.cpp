#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>
#include <string>
#include <vector>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/bytes/byte_stream.hpp"
#include "corpus/load.hpp"
#include "lda/base/threads.hpp"
#include "lda/cli/analysis_commands.hpp"
#include "lda/cli/edit_flags.hpp"
#include "lda/cli/model_request.hpp"
#include "lda/cli/program.hpp"
#include "lda/config/config.hpp"
#include "lda/eval/evaluation.hpp"
#include "lda/eval/frex.hpp"
#include "lda/eval/perplexity.hpp"
#include "lda/export/exports.hpp"
#include "lda/findings/study_flags.hpp"
#include "lda/io/tables.hpp"
#include "lda/job/additions.hpp"
#include "lda/job/edit_job.hpp"
#include "lda/priors/covariate_features.hpp"
#include "lda/report/report.hpp"
#include "lda/study/stored_study.hpp"

namespace ldatrain::cli {
namespace {

namespace fs = std::filesystem;
using corpus::InputError;

void declare_commands(CLI::App& app, ModelFlags& flags) {
  CLI::App* topics = add_command(app, flags, "topics", "Print each topic's share and best words");
  topics->add_option("-n,--words", flags.words, "Words for each topic (default 10)")
      ->type_name("N")
      ->check(CLI::Range(1, 1'000'000'000).description(""));
  topics->add_flag("--tsv", flags.tsv, "Print a table laid out as topics.tsv");
  topics->add_flag("--frex", flags.frex, "List the words that are both frequent and exclusive");

  CLI::App* eval =
      add_command(app, flags, "eval", "Print perplexity, coherence and doubtful topics");
  eval->add_option("-n,--words", flags.words, "Words scored for each topic (default 10)")
      ->type_name("N")
      ->check(CLI::Range(2, 100).description(""));
  CLI::Option* json = eval->add_flag("--json", flags.json, "Print one JSON object");
  eval->add_flag("--tsv", flags.tsv, "Print a table of the topics")->excludes(json);

  CLI::App* report = add_command(app, flags, "report", "Write a page for exploring the model");
  report
      ->add_option("-o,--output", flags.output,
                   "The page (default: report.html in the model's folder); - is standard output")
      ->type_name("FILE");

  CLI::App* exporter = add_command(app, flags, "export", "Write the model for other tools");
  exporter->add_option("-f,--format", flags.format, "pyldavis, mallet or csv")
      ->type_name("NAME")
      ->required();
  exporter->add_option("-o,--output", flags.output, "A JSON file for pyldavis, or else a folder")
      ->type_name("PATH")
      ->required();

  CLI::App* edit = add_command(app, flags, "edit", "Name and merge topics, into a new folder");
  edit->add_option("--name", flags.names, "As in --name 3=Sport")->type_name("TOPIC=NAME");
  edit->add_option("--names", flags.names_file, "A table of names, as the report saves it")
      ->type_name("FILE");
  edit->add_option("--merge", flags.merges, "As in --merge 3,7")->type_name("TOPICS");
  edit->add_option("-o,--output", flags.output, "The new folder")->type_name("DIR")->required();
  add_run_flags(*edit, flags);

  for (CLI::App* command : {eval, report, exporter}) add_input_flags(*command, flags);
  declare_analyses(app, flags);
  app.require_subcommand(1);
  app.footer(
      "Examples:\n"
      "  ldamodel eval --model out --input test.csv\n"
      "  ldamodel effects --model out --by 'party*s(year)' --cluster author\n"
      "  ldamodel edit --model out --name 3=Sport --merge 3,7 --output edited\n"
      "  ldamodel export --model out --format csv --output tables");
}

void print_evaluation(const ModelRequest& request) {
  const ModelFlags& flags = request.flags;
  const int threads = request.threads;
  lda::Study study = request.has_input()
                         ? lda::Study{lda::load_stored_model(flags.model)}
                         : lda::load_study(flags.model, threads, lda::StudyParts::kDocuments);
  const lda::Model& model = study.model;
  std::optional<double> perplexity;
  if (request.has_input()) {
    corpus::Notes notes;
    study.corpus = std::make_shared<const corpus::Corpus>(corpus::load_with_vocabulary(
        lda::source_for(model, request.input), model.rules, model.vocabulary, threads,
        model.covariates.columns.empty() ? nullptr : &notes));
    lda::require_countable(*study.corpus);
    perplexity = lda::held_out_perplexity(
        model, *study.corpus, threads, request.inference,
        lda::features_for_model(model, notes.columns, study.corpus->documents(),
                                request.input.date_order));
    if (!perplexity) logger().warn("perplexity is undefined: no document has two known words");
  } else {
    study.corpus = lda::load_training_corpus(flags.model, model, threads);
    if (!study.history.empty()) perplexity = study.history.back().perplexity;
    if (!study.corpus) logger().info("for coherence, pass documents as --input");
    if (!perplexity)
      logger().info("for perplexity, pass documents that training did not see as --input");
  }
  lda::Evaluation evaluation = lda::evaluate(model, study.corpus.get(), flags.words, threads);
  lda::add_flags(evaluation.diagnoses, lda::study_flags(study, threads));
  evaluation.perplexity = perplexity;
  if (flags.json) {
    print(lda::evaluation_json(model, evaluation));
  } else {
    print(flags.tsv ? lda::evaluation_table(model, evaluation)
                    : lda::describe_evaluation(model, evaluation));
  }
}

void write_report(const ModelRequest& request) {
  const bool in_place = request.flags.output.empty();
  const fs::path output = in_place ? lda::model_folder(request.flags.model) / lda::kReportFileName
                                   : request.flags.output;
  protect_inputs(request, {output});
  const auto keep_existing = [&](std::string_view why) {
    if (std::error_code absent; !in_place || !fs::exists(output, absent)) return;
    throw InputError(fmt::format("{} is kept, since the new page {}; name a file with --output",
                                 corpus::display_name(output), why));
  };
  lda::ReportWriter writer(output);
  if (request.has_input()) keep_existing("is of other documents");
  const lda::Study study = requested_study(request, lda::StudyParts::kCorpus);
  if (!study.corpus) keep_existing("would lack the corpus");
  writer.commit(lda::render_report(study, request.threads));
  if (output != "-") logger().info("the report is {}", corpus::display_name(output));
}

void export_model(const ModelRequest& request) {
  const ModelFlags& flags = request.flags;
  const auto& names = lda::kExportFormatNames;
  const std::size_t index =
      std::ranges::find(names, corpus::ascii_lower(flags.format)) - names.begin();
  if (index == names.size()) {
    throw InputError(fmt::format("--format is {}, but must be one of {}",
                                 corpus::in_quotes(flags.format), fmt::join(names, ", ")));
  }
  const auto format = static_cast<lda::ExportFormat>(index);
  protect_inputs(request, lda::export_files(format, flags.output));
  lda::ExportWriter writer(format, flags.output);
  const lda::Study study =
      requested_study(request, format == lda::ExportFormat::kMallet ? lda::StudyParts::kDocuments
                                                                    : lda::StudyParts::kColumns);
  writer.commit(study, request.threads);
  if (flags.output != "-") logger().info("the export is in {}", corpus::display_name(flags.output));
}

void edit_model(const ModelRequest& request) {
  const ModelFlags& flags = request.flags;
  const lda::Edits edits = read_edits(flags.model, flags.names_file, flags.names, flags.merges);
  const lda::Model model =
      lda::write_edited_study(flags.model, edits, flags.output, request.threads);
  print(describe_topics(model, flags.words));
  logger().info("the results are in {}", corpus::display_name(flags.output));
}

void print_topics(const ModelFlags& flags) {
  const lda::Model model = lda::load_stored_model(flags.model);
  const std::vector<lda::TopicSummary> topics =
      flags.frex ? lda::summarize_by_frex(model, flags.words, lda::resolve_threads(0))
                 : lda::summarize_topics(model, flags.words);
  print(flags.tsv ? lda::topics_table(model, topics) : describe_topics(model, topics));
}

void run(CLI::App& app, int argc, char** argv) {
  ModelFlags flags;
  declare_commands(app, flags);
  app.parse(argc, argv);
  if (flags.quiet) logger().set_level(spdlog::level::warn);
  if (app.got_subcommand("eval")) {
    print_evaluation(make_request(flags));
  } else if (app.got_subcommand("report")) {
    write_report(make_request(flags));
  } else if (app.got_subcommand("export")) {
    export_model(make_request(flags));
  } else if (app.got_subcommand("edit")) {
    edit_model(make_request(flags));
  } else if (app.got_subcommand("topics")) {
    print_topics(flags);
  } else {
    run_analysis(app, flags);
  }
}

}  // namespace
}  // namespace ldatrain::cli

int main(int argc, char** argv) {
  using namespace ldatrain::cli;
  return run_program("ldamodel", "Looks at, scores, edits and exports a trained model.",
                     [&](CLI::App& app) { run(app, argc, argv); });
}
