// ldatrain._core, which python/ldatrain/_core.pyi describes. Text comes in as bytes.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <array>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "alias/cpu/build.hpp"
#include "alias/cpu/sample.hpp"
#include "corpus/base/error.hpp"
#include "corpus/text/languages.hpp"
#include "lda/base/threads.hpp"
#include "lda/eval/coherence.hpp"
#include "lda/eval/evaluation.hpp"
#include "lda/eval/frex.hpp"
#include "lda/eval/perplexity.hpp"
#include "lda/export/exports.hpp"
#include "lda/findings/agreement.hpp"
#include "lda/findings/correlations.hpp"
#include "lda/findings/intrusion.hpp"
#include "lda/findings/keyword_use.hpp"
#include "lda/findings/study_flags.hpp"
#include "lda/findings/wording.hpp"
#include "lda/io/model_file.hpp"
#include "lda/io/source_topics.hpp"
#include "lda/job/label_ranks.hpp"
#include "lda/job/output_folder.hpp"
#include "lda/model/editing.hpp"
#include "lda/report/report.hpp"
#include "lda/study/stored_study.hpp"
#include "lda/study/study_file.hpp"
#include "python/native/input.hpp"
#include "python/native/process.hpp"
#include "python/native/results.hpp"
#include "python/native/training.hpp"

namespace ldatrain::python {
namespace {

using lda::Config;
using lda::Study;
using LongCall = nb::call_guard<WithoutGil>;
using Sweeps = std::optional<std::uint32_t>;
/// An IterationReport's fields.
using Step = std::tuple<std::uint32_t, double, std::optional<double>, std::optional<double>>;

/// The caller's own array, never a converted copy, if its argument is marked noconvert().
template <class T>
using Array = nb::ndarray<T, nb::c_contig, nb::device::cpu>;

template <class T>
std::span<T> span_of(const Array<T>& array) {
  return {array.data(), array.size()};
}

/// A NumPy array that owns `values`.
nb::object to_numpy(std::vector<double> values) {
  auto* owned = new std::vector(std::move(values));
  const nb::capsule owner(
      owned, [](void* pointer) noexcept { delete static_cast<std::vector<double>*>(pointer); });
  return nb::cast(nb::ndarray<nb::numpy, double>(owned->data(), {owned->size()}, owner));
}

/// A NumPy array of `size` numbers that `write` fills, without the GIL.
template <class Write>
nb::object written_array(std::size_t size, const Write& write) {
  std::vector<double> values;
  {
    const WithoutGil scope;
    values.resize(size);
    write(std::span(values));
  }
  return to_numpy(std::move(values));
}

std::string string_of(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }
nb::bytes bytes_of(const std::string& text) { return nb::bytes(text.data(), text.size()); }

std::vector<std::string> strings_of(const nb::list& list) {
  std::vector<std::string> strings;
  strings.reserve(list.size());
  for (const nb::handle item : list) strings.push_back(string_of(nb::cast<nb::bytes>(item)));
  return strings;
}

/// Each column's name, cells, type and levels.
using Table = std::vector<std::tuple<nb::bytes, nb::list, corpus::ColumnType, nb::list>>;

std::vector<corpus::Column> columns_of(const Table& table) {
  std::vector<corpus::Column> columns;
  columns.reserve(table.size());
  for (const auto& [name, cells, type, levels] : table)
    columns.push_back(
        {string_of(name), strings_of(cells), type, strings_of(levels), !levels.empty()});
  return columns;
}

Step step_of(const lda::IterationReport& report) {
  return {report.iteration, report.seconds, report.log_likelihood, report.perplexity};
}

int threads_of(const Config& config) { return lda::resolve_threads(config.train.threads); }

/// With ldainfer's default seed, so that the two give the same shares.
lda::InferenceOptions inference_of(Sweeps sweeps) {
  lda::InferenceOptions options;
  options.iterations = sweeps.value_or(options.iterations);
  return options;
}

/// Each language's code, name and stop words.
auto stop_lists() {
  std::vector<std::tuple<std::string, std::string, std::vector<std::string>>> lists;
  for (const corpus::Language& language : corpus::languages())
    lists.emplace_back(language.code, language.name, corpus::stopwords_of(language));
  return lists;
}

void bind_config(nb::module_& module) {
  nb::class_<Config>(module, "Config")
      .def(nb::init<>())
      .def("read",
           [](Config& config, const nb::bytes& path) { lda::apply_file(config, string_of(path)); })
      .def("set",
           [](Config& config, const std::string& flag, const std::string& key,
              const nb::list& values) { lda::apply_flag(config, flag, key, strings_of(values)); })
      .def("assign", [](Config& config,
                        const nb::bytes& text) { lda::apply_assignment(config, string_of(text)); })
      .def("list_stopwords",
           [](Config& config, const nb::list& words) {
             config.rules.stopwords = strings_of(words);
             config.stopwords = {"none"};
           })
      .def("set_min_df_proportion",
           [](Config& config, double proportion) { config.pruning.min_df_proportion = proportion; })
      .def("set_max_df_documents",
           [](Config& config, std::uint64_t count) { config.pruning.max_df_documents = count; })
      .def("takes_for_counts",
           [](const Config& config, const nb::bytes& csv, bool is_whole) {
             return is_table_of_counts(string_of(csv), is_whole, config.source);
           })
      .def_prop_ro("holds_out", [](const Config& config) {
        return config.holdout > 0 || !config.trains_on_copies;
      });
}

void bind_input(nb::module_& module) {
  using Integers = Array<const std::int32_t>;
  nb::class_<Input>(module, "Input")
      .def(nb::init<>())
      .def_static("of_texts",
                  [](const nb::list& texts, bool is_tokenized, const nb::list& ids) {
                    return Input{.texts = strings_of(texts),
                                 .is_tokenized = is_tokenized,
                                 .ids = strings_of(ids)};
                  })
      .def_static("of_table",
                  [](const Table& columns, const nb::list& ids) {
                    return Input{.table = columns_of(columns), .ids = strings_of(ids)};
                  })
      .def_static("of_file", [](const nb::bytes& path) { return Input{.file = string_of(path)}; })
      .def_static("of_counts",
                  [](const Array<const std::int64_t>& row_starts, const Integers& columns,
                     const Integers& counts, std::size_t width, const nb::list& vocabulary,
                     const nb::list& ids) {
                    const std::tuple arrays(row_starts, columns, counts);
                    return Input{
                        .counts = CountMatrix{span_of(row_starts), span_of(columns),
                                              span_of(counts), width, strings_of(vocabulary),
                                              std::make_shared<decltype(arrays)>(arrays)},
                        .ids = strings_of(ids)};
                  })
      .def("describe",
           [](Input& input, const Table& columns) { input.metadata = columns_of(columns); });
  const nb::class_<Documents> documents(module, "Documents");
}

void bind_training(nb::module_& module) {
  module.def(
      "fit",
      [](const Config& config, const Input& input, const Study* earlier, const nb::bytes& folder,
         bool resume, const nb::object& listener) {
        lda::FitResult result = fit({config, input, earlier, string_of(folder), resume}, listener);
        if (!result.outcome) throw std::logic_error("the fit has no model");
        return std::tuple(std::move(result.outcome->study),
                          bytes_of(lda::to_yaml(result.outcome->config)),
                          lda::comparison_table(result.comparison));
      },
      nb::arg("config"), nb::arg("source"), nb::arg("earlier").none(), nb::arg("checkpoints"),
      nb::arg("resume"), nb::arg("listener"));
}

void bind_storage(nb::class_<Study>& type) {
  type.def_static("load",
                  [](const nb::bytes& folder, const Config& config, lda::StudyParts parts) {
                    const std::string path = string_of(folder);
                    const WithoutGil scope;
                    return lda::load_study(path, threads_of(config), parts);
                  })
      .def(
          "save",
          [](const Study& study, const Config& config) {
            lda::save_study(config, study, threads_of(config));
          },
          LongCall())
      .def("has_model_of", [](const Study& a, const Study& b) { return a.model == b.model; })
      .def("encode", [](const Study& study) { return bytes_of(lda::encode_model(study.model)); })
      .def("record", [](const Study& study) { return bytes_of(lda::encode_record(study)); })
      .def_static("decode", [](const nb::bytes& model, const std::vector<Step>& history,
                               const std::vector<std::string>& phases, const nb::bytes& record) {
        Study study{lda::decode_model({model.c_str(), model.size()}, "the pickled model")};
        if (record.size() > 0) lda::decode_record(string_of(record), "the pickled model", study);
        for (const auto& [iteration, seconds, likelihood, perplexity] : history) {
          const std::size_t i = study.history.size();
          study.history.push_back({iteration, seconds, likelihood, perplexity,
                                   lda::phase_named(i < phases.size() ? phases[i] : "")});
        }
        return study;
      });
}

void bind_model(nb::class_<Study>& type) {
  type.def_prop_ro("alpha", [](const Study& study) { return study.model.priors.alpha; })
      .def_prop_ro("beta", [](const Study& study) { return study.model.priors.beta; })
      .def_prop_ro("vocabulary", [](const Study& study) { return study.model.vocabulary; })
      .def_prop_ro("topic_names", [](const Study& study) { return study.model.topic_names; })
      .def_prop_ro("suggested_names",
                   [](const Study& study) { return study.model.suggested_names; })
      .def("label_topics", [](const Study& study) { return lda::label_topics(study.model); })
      .def("as_written",
           [](const Study& study) {
             std::vector<std::string> forms(study.model.vocabulary.size());
             for (lda::WordId word = 0; word < forms.size(); ++word)
               forms[word] = study.model.as_written(word);
             return forms;
           })
      .def_prop_ro("stability", [](const Study& study) { return study.model.stability; })
      .def_prop_ro("history",
                   [](const Study& study) {
                     std::vector<Step> steps;
                     std::ranges::transform(study.history, std::back_inserter(steps), step_of);
                     return steps;
                   })
      .def_prop_ro("phases",
                   [](const Study& study) {
                     std::vector<std::string> names(study.history.size());
                     for (std::size_t i = 0; i < names.size(); ++i)
                       names[i] = lda::name_of(study.history[i].phase);
                     return names;
                   })
      .def("components",
           [](const Study& study) {
             const lda::Model& model = study.model;
             return written_array(model.topics() * model.vocabulary.size(),
                                  [&](std::span<double> out) { write_components(model, out); });
           })
      .def("top_words", [](const Study& study, std::size_t count, bool by_frex) {
        std::vector<std::vector<std::string>> lists;
        for (const lda::TopicSummary& topic : by_frex
                                                  ? lda::summarize_by_frex(study.model, count, 1)
                                                  : lda::summarize_topics(study.model, count)) {
          std::vector<std::string>& words = lists.emplace_back();
          for (const auto& ranked : topic.words)
            words.push_back(study.model.vocabulary[ranked.word]);
        }
        return lists;
      });
}

nb::object shares_of(const lda::DocumentTopics& documents, const lda::Model& model,
                     bool normalize) {
  return written_array(documents.documents() * model.topics(), [&](std::span<double> out) {
    write_shares(documents, model.priors, normalize, out);
  });
}

void bind_documents(nb::class_<Study>& type) {
  type.def(
          "read",
          [](const Study& study, const Input& input, const Config& config, bool keep_notes) {
            return read_for_model(input, config, study.model, keep_notes);
          },
          LongCall())
      .def_prop_ro("documents",
                   [](const Study& study) {
                     if (!study.corpus) return std::optional<Documents>();
                     Documents documents{study.corpus, study.notes};
                     if (study.model.priors.own.labels == 0)
                       documents.features = study.documents.features;
                     return std::optional(std::move(documents));
                   })
      .def_prop_ro("has_shares", [](const Study& study) { return study.documents.documents() > 0; })
      .def("shares",
           [](const Study& study) { return shares_of(study.documents, study.model, true); })
      .def("infer",
           [](const Study& study, const Documents& documents, const Config& config, Sweeps sweeps,
              bool normalize) {
             const lda::DocumentTopics inferred = [&] {
               const WithoutGil scope;
               const corpus::Corpus& corpus = *documents.corpus;
               lda::DocumentTopics rows =
                   infer_documents(study.model, documents, config, inference_of(sweeps));
               // scikit-learn expects a row for each input, however it was cut.
               if (!corpus.sources.ids.empty()) rows = lda::source_topics(rows, corpus.sources);
               return rows;
             }();
             return shares_of(inferred, study.model, normalize);
           })
      .def(
          "with_documents",
          [](const Study& study, const Documents& documents, const Config& config, Sweeps sweeps) {
            return Study{study.model,
                         study.history,
                         infer_documents(study.model, documents, config, inference_of(sweeps)),
                         documents.corpus,
                         documents.notes,
                         study.settings,
                         study.waiting_words};
          },
          LongCall());
}

void bind_judgement(nb::class_<Study>& type) {
  type.def(
          "perplexity",
          [](const Study& study, const Documents& documents, const Config& config, Sweeps sweeps) {
            return lda::held_out_perplexity(study.model, *documents.corpus, threads_of(config),
                                            inference_of(sweeps), documents.features);
          },
          LongCall())
      .def(
          "coherence",
          [](const Study& study, const Documents& documents, const Config& config,
             lda::Coherence measure, std::optional<std::size_t> words) {
            return lda::coherence(
                lda::summarize_topics(study.model, words.value_or(lda::kCoherenceWords)),
                *documents.corpus, measure, threads_of(config));
          },
          LongCall())
      .def(
          "report",
          [](const Study& study, const Config& config) {
            return lda::render_report(study, threads_of(config));
          },
          LongCall())
      .def("ldavis", [](const Study& study) {
        lda::LdavisData data = [&] {
          const WithoutGil scope;
          return lda::ldavis_data(study);
        }();
        return std::tuple(to_numpy(std::move(data.topic_term_dists)),
                          to_numpy(std::move(data.doc_topic_dists)), std::move(data.doc_lengths),
                          std::move(data.vocab), std::move(data.term_frequency));
      });
}

lda::EffectOptions effect_options(const nb::bytes& cluster, bool is_fixed, const Config& config) {
  return {is_fixed ? lda::Proportions::kFixed : lda::Proportions::kUncertain, string_of(cluster),
          threads_of(config)};
}

void bind_effects(nb::class_<Study>& type) {
  type.def("with_columns", [](const Study& study,
                              const Table& data) { return with_columns(study, columns_of(data)); })
      .def("effects",
           [](const Study& study, const nb::list& by, const nb::bytes& cluster, bool is_fixed,
              const Config& config) {
             const std::vector<std::string> formula = strings_of(by);
             const lda::EffectOptions options = effect_options(cluster, is_fixed, config);
             const WithoutGil scope;
             return results_of(study.model, lda::estimate_effects(study, formula, options));
           })
      .def("predict", [](const Study& study, const nb::list& by, const nb::bytes& cluster,
                         bool is_fixed, const Config& config) {
        const std::vector<std::string> formula = strings_of(by);
        const lda::EffectOptions options = effect_options(cluster, is_fixed, config);
        const WithoutGil scope;
        return results_of(study.model, lda::predict_proportions(study, formula, options));
      });
}

void bind_findings(nb::module_& module, nb::class_<Study>& type) {
  type.def(
          "correlations",
          [](const Study& study) { return results_of(lda::correlation_table(study)); }, LongCall())
      .def("agreement",
           [](const Study& study, const nb::bytes& column) {
             lda::Agreement found = lda::agreement_with(study, string_of(column));
             return std::pair(results_of(std::move(found.scores)),
                              results_of(std::move(found.labels)));
           })
      .def("wording",
           [](const Study& study, const nb::bytes& by, std::size_t words) {
             const std::string column = string_of(by);
             const WithoutGil scope;
             return results_of(lda::wording_table(study, column, words));
           })
      .def("keywords", [](const Study& study) { return results_of(lda::keyword_table(study)); })
      .def("write_intrusion",
           [](const Study& study, const nb::bytes& folder, std::uint64_t seed) {
             lda::write_intrusion_sheets(study, seed, string_of(folder));
           })
      .def(
          "judge_topics",
          [](const Study& study, const Config& config) {
            const lda::Scores npmi =
                lda::standard_npmi(study.model, study.corpus.get(), threads_of(config));
            std::vector<double> shares;
            for (const lda::TopicSummary& topic : lda::summarize_topics(study.model, 0))
              shares.push_back(topic.share);
            std::vector<std::string> flags;
            for (const lda::Diagnosis& diagnosis :
                 lda::diagnose_study(study, npmi, threads_of(config)))
              flags.push_back(lda::joined_flags(diagnosis, false));
            return std::tuple(shares, npmi, flags);
          },
          LongCall());
  module.def("score_intrusion", [](const nb::bytes& key, const nb::list& sheets) {
    const std::vector<std::string> names = strings_of(sheets);
    const std::vector<std::filesystem::path> paths(names.begin(), names.end());
    return results_of(lda::score_intrusion(string_of(key), paths));
  });
}

void bind_analysis(nb::class_<Study>& type) {
  type.def_prop_ro("ids", [](const Study& study) { return study.documents.ids; })
      .def_prop_ro("excerpts",
                   [](const Study& study) {
                     return study.notes ? study.notes->excerpts : std::vector<std::string>();
                   })
      .def_prop_ro("source_ids",
                   [](const Study& study) {
                     const corpus::Sources sources = lda::sources_of(study);
                     return sources.ids.empty() ? study.documents.ids : sources.ids;
                   })
      .def_prop_ro("lengths",
                   [](const Study& study) {
                     std::vector<std::uint64_t> lengths(study.documents.documents());
                     for (std::size_t d = 0; d < lengths.size(); ++d)
                       lengths[d] = study.documents.length(d);
                     return lengths;
                   })
      .def(
          "edited",
          [](const Study& study, decltype(lda::Edits::names) names,
             decltype(lda::Edits::merges) merges) {
            return lda::edited(study, {std::move(names), std::move(merges)});
          },
          LongCall())
      .def("methods", lda::methods_paragraph);
}

/// NumPy holds a table, with a row in each 64-bit number.
template <class Row, class Number>
std::span<Row> rows_of(const Array<Number>& table) {
  static_assert(sizeof(Row) == sizeof(Number));
  return {reinterpret_cast<Row*>(table.data()), table.size()};
}

template <class Weight>
void build_table(const Array<const Weight>& weights, const Array<std::uint64_t>& table,
                 int threads) {
  alias::cpu::Builder(alias::Method::kAuto, lda::resolve_threads(threads))
      .build(span_of(weights), rows_of<alias::Row>(table));
}

void draw_from_table(const Array<const std::uint64_t>& table, std::uint64_t seed,
                     const Array<std::uint32_t>& out, int threads) {
  alias::cpu::sample(rows_of<const alias::Row>(table), alias::Random(seed), span_of(out),
                     lda::resolve_threads(threads));
}

void bind_alias(nb::module_& module) {
  const auto exact = [](const char* name) { return nb::arg(name).noconvert(); };
  module.def("build_table", build_table<double>, exact("weights"), exact("table"),
             nb::arg("threads"), LongCall());
  module.def("build_table", build_table<float>, exact("weights"), exact("table"),
             nb::arg("threads"), LongCall());
  module.def("draw_from_table", draw_from_table, exact("table"), nb::arg("seed"), exact("out"),
             nb::arg("threads"), LongCall());
}

void bind(nb::module_& module) {
  // An estimator may well outlive the module, in a notebook or a daemon thread.
  nb::set_leak_warnings(false);
  start_log_queue();
  module.attr("VERSION") = LDATRAIN_VERSION;
  module.attr("MOST_SWEEPS") = lda::kMostInferenceIterations;
  const nb::exception<corpus::InputError> error(module, "InputError", PyExc_ValueError);
  module.def("take_log", take_log);
  module.def("release_workers", release_workers);
  module.def("stop_lists", stop_lists);
  nb::enum_<lda::Coherence>(module, "Coherence")
      .value("u_mass", lda::Coherence::kUMass)
      .value("c_npmi", lda::Coherence::kNpmi)
      .value("c_v", lda::Coherence::kCv);

  nb::enum_<corpus::ColumnType>(module, "ColumnType")
      .value("unknown", corpus::ColumnType::kUnknown)
      .value("number", corpus::ColumnType::kNumber)
      .value("date", corpus::ColumnType::kDate)
      .value("category", corpus::ColumnType::kCategory);
  nb::enum_<lda::StudyParts>(module, "Parts")
      .value("history", lda::StudyParts::kHistory)
      .value("columns", lda::StudyParts::kColumns)
      .value("corpus", lda::StudyParts::kCorpus);

  bind_alias(module);
  bind_config(module);
  bind_input(module);
  nb::class_<Study> study(module, "Study");
  bind_storage(study);
  bind_model(study);
  bind_documents(study);
  bind_judgement(study);
  bind_analysis(study);
  bind_effects(study);
  bind_findings(module, study);
  bind_training(module);
}

}  // namespace
}  // namespace ldatrain::python

NB_MODULE(_core, module) { ldatrain::python::bind(module); }  // NOLINT: the body is nanobind's
