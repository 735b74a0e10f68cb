#include "lda/export/exports.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <deque>
#include <functional>
#include <iterator>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "corpus/base/memory.hpp"
#include "corpus/bytes/byte_stream.hpp"
#include "lda/io/blocks.hpp"
#include "lda/io/json.hpp"
#include "lda/io/tables.hpp"
#include "lda/io/text.hpp"

namespace ldatrain::lda {
namespace {

constexpr std::size_t kKeyWords = 20;

/// Writes the text that `line` appends for each number below `count`. A line has about `cells`.
void write_numbered(const ByteSink& file, std::size_t count, std::size_t cells, int threads,
                    const std::function<void(std::size_t, std::string&)>& line) {
  const std::size_t step = 1 + ((std::size_t{1} << 15) / (cells + 1));
  std::vector<Range> ranges;
  for (std::size_t i = 0; i < count; i += step) ranges.push_back({i, std::min(i + step, count)});
  write_blocks(file, ranges, threads, [&](Range range, std::size_t, std::string& out) {
    for (std::size_t i = range.begin; i < range.end; ++i) line(i, out);
  });
}

/// A line for each document: its `start`, which ends in the separator, and then its shares.
void write_share_lines(const ByteSink& file, const Study& study, std::string_view separator,
                       int threads, const std::function<std::string(std::size_t)>& start) {
  const std::size_t topics = study.model.topics();
  write_numbered(file, study.documents.documents(), topics, threads,
                 [&](std::size_t d, std::string& out) {
                   std::vector<double> shares(topics);
                   study.documents.shares(d, study.model.priors, shares);
                   out += start(d);
                   fmt::format_to(std::back_inserter(out), "{:.8g}", fmt::join(shares, separator));
                   out += '\n';
                 });
}

/// n_k + V beta, in the units of Model::summed_counts()
std::vector<double> smoothed_totals(const Model& model) {
  const double beta_sum =
      model.summed_priors().beta * static_cast<double>(model.word_topic.used_words());
  std::vector<double> masses;
  for (const std::uint64_t total : model.summed_counts().topic_totals(model.topics())) {
    masses.push_back(static_cast<double>(total) + beta_sum);
  }
  return masses;
}

Json ldavis_row(std::span<const double> cells) {
  Json::array_t row;
  row.reserve(cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i) {
    // Most of a topic's words have the same probability, and rounding is slow.
    row.push_back(i > 0 && cells[i] == cells[i - 1] ? row.back() : with_digits(cells[i], 8));
  }
  return row;
}

/// The two matrices can take gigabytes, so the threads write them a row at a time, after the other
/// members of the object.
void write_ldavis(const ByteSink& file, const Study& study, int threads) {
  const LdavisData data = ldavis_data(study);
  std::string members = json_text({{"sort_topics", false},
                                   {"start_index", 0},
                                   {"vocab", data.vocab},
                                   {"term_frequency", data.term_frequency},
                                   {"doc_lengths", data.doc_lengths}});
  members.pop_back();  // the closing brace
  file.write(members);
  const auto matrix = [&](std::string_view key, std::span<const double> cells, std::size_t width) {
    file.write(fmt::format(",\n{}:[", json_text(key)));
    write_numbered(file, cells.size() / width, width, threads,
                   [&](std::size_t i, std::string& out) {
                     out += i == 0 ? "\n" : ",\n";
                     out += json_text(ldavis_row(cells.subspan(i * width, width)));
                   });
    file.write("]");
  };
  matrix("topic_term_dists", data.topic_term_dists, data.vocab.size());
  matrix("doc_topic_dists", data.doc_topic_dists, study.model.topics());
  file.write("}\n");
}

/// MALLET's files separate words with spaces.
std::string mallet_word(std::string_view word) {
  std::string text = corpus::printable(word);
  std::ranges::replace(text, ' ', '_');
  return text;
}

void write_topic_keys(const ByteSink& file, const Study& study, int threads) {
  const Model& model = study.model;
  const std::vector<TopicSummary> topics = summarize_topics(model, kKeyWords);
  write_numbered(file, topics.size(), kKeyWords, threads, [&](std::size_t k, std::string& out) {
    std::string alpha = fmt::format("{:.5f}", model.priors.alpha[k]);
    alpha.erase(alpha.find_last_not_of('0') + 1);
    if (alpha.ends_with('.')) alpha.pop_back();
    std::string words;
    for (const RankedWord w : topics[k].words) words += mallet_word(model.vocabulary[w.word]) + ' ';
    out += fmt::format("{}\t{}\t{}\n", k, alpha, text_cell(words));
  });
}

void write_word_topic_counts(const ByteSink& file, const Study& study, int threads) {
  const WordTopicCounts& counts = study.model.word_topic;
  write_numbered(file, counts.words(), kKeyWords, threads, [&](std::size_t w, std::string& out) {
    std::vector<std::pair<std::uint32_t, Topic>> row;
    for (std::uint64_t i = counts.offsets[w]; i < counts.offsets[w + 1]; ++i) {
      row.emplace_back(counts.counts[i], counts.topics[i]);
    }
    std::ranges::sort(row, std::greater());
    out += fmt::format("{} {}", w, mallet_word(study.model.vocabulary[w]));
    for (const auto& [count, topic] : row) out += fmt::format(" {}:{}", topic, count);
    out += '\n';
  });
}

void write_mallet_documents(const ByteSink& file, const Study& study, int threads) {
  write_share_lines(file, study, "\t", threads, [&](std::size_t d) {
    return fmt::format("{}\t{}\t", d, text_cell(study.documents.ids[d]));
  });
}

std::string csv_cell(std::string_view text) {
  std::string cell = text_cell(text);
  if (cell.find_first_of(",;\"") == std::string::npos) return cell;
  std::string quoted = "\"";
  for (const char c : cell) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

void write_csv_topics(const ByteSink& file, const Study& study, int threads) {
  const Model& model = study.model;
  const std::vector<TopicSummary> topics = summarize_topics(model, kKeyWords);
  file.write("topic,name,share,alpha,words\n");
  write_numbered(file, topics.size(), kKeyWords, threads, [&](std::size_t k, std::string& out) {
    out += fmt::format("{},{},{:.8g},{:.8g},{}\n", k, csv_cell(name_of_topic(model, k)),
                       topics[k].share, model.priors.alpha[k],
                       csv_cell(joined_words(model, topics[k])));
  });
}

void write_csv_words(const ByteSink& file, const Study& study, int threads) {
  const Model& model = study.model;
  const std::vector<TopicSummary> topics = summarize_sums(model, model.vocabulary.size());
  const double beta = model.summed_priors().beta;
  const double samples = model.samples();
  const std::vector<double> masses = smoothed_totals(model);
  file.write("topic,word,count,probability\n");
  write_numbered(file, topics.size(), model.summed_counts().counts.size() / topics.size(), threads,
                 [&](std::size_t k, std::string& out) {
                   for (const auto [word, count] : topics[k].words) {
                     out +=
                         fmt::format("{},{},{:.10g},{:.8g}\n", k, csv_cell(model.vocabulary[word]),
                                     count / samples, (count + beta) / masses[k]);
                   }
                 });
}

void write_csv_documents(const ByteSink& file, const Study& study, int threads) {
  std::span<const corpus::Column> columns;
  if (study.notes) columns = study.notes->columns;
  std::string header = "id";
  for (const corpus::Column& column : columns) header += ',' + csv_cell(column.name);
  for (std::size_t k = 0; k < study.model.topics(); ++k) header += fmt::format(",topic_{}", k);
  file.write(header + '\n');
  write_share_lines(file, study, ",", threads, [&](std::size_t d) {
    std::string start = csv_cell(study.documents.ids[d]) + ',';
    for (const corpus::Column& column : columns) start += csv_cell(column.values[d]) + ',';
    return start;
  });
}

struct ExportPart {
  ExportFormat format;
  std::string_view name;  ///< Empty for the output itself.
  void (*write)(const ByteSink&, const Study&, int threads);
  bool lists_documents = false;
};

std::filesystem::path path_of_part(const std::filesystem::path& output, std::string_view name) {
  return name.empty() ? output : output / name;
}

constexpr std::array<ExportPart, 7> kExportParts = {{
    {ExportFormat::kLdavis, "", write_ldavis},
    {ExportFormat::kMallet, "topic-keys.txt", write_topic_keys},
    {ExportFormat::kMallet, "word-topic-counts.txt", write_word_topic_counts},
    {ExportFormat::kMallet, "doc-topics.txt", write_mallet_documents, true},
    {ExportFormat::kCsv, "topics.csv", write_csv_topics},
    {ExportFormat::kCsv, "topic_words.csv", write_csv_words},
    {ExportFormat::kCsv, "doc_topics.csv", write_csv_documents, true},
}};

void make_export_folder(const std::filesystem::path& output) {
  if (output == "-")
    throw corpus::InputError("this format is several files; name a folder for them");
  std::error_code error;
  std::filesystem::create_directories(output, error);
  if (error) {
    throw corpus::InputError(fmt::format("{}: the folder cannot be made ({}); choose another place",
                                         corpus::display_name(output), error.message()));
  }
}

}  // namespace

LdavisData ldavis_data(const Study& study) {
  const Model& model = study.model;
  const WordTopicCounts& counts = model.summed_counts();
  const std::size_t documents = study.documents.documents();
  if (documents == 0) {
    throw corpus::InputError("pyLDAvis needs documents, and the model has none with it; give some");
  }
  const std::size_t topics = model.topics();
  const std::size_t words = counts.used_words();
  corpus::require_memory((words + documents) * topics * sizeof(double), "the export for pyLDAvis",
                         "use the report instead");

  LdavisData data;
  const double beta = model.summed_priors().beta;
  const std::vector<double> masses = smoothed_totals(model);
  const std::vector<std::uint64_t> frequencies = model.word_topic.word_totals();
  data.topic_term_dists.reserve(topics * words);
  for (const double mass : masses) {
    data.topic_term_dists.insert(data.topic_term_dists.end(), words, beta / mass);
  }
  for (std::size_t w = 0; w < counts.words(); ++w) {
    if (frequencies[w] == 0) continue;
    for (std::uint64_t i = counts.offsets[w]; i < counts.offsets[w + 1]; ++i) {
      const Topic k = counts.topics[i];
      data.topic_term_dists[(k * words) + data.vocab.size()] += counts.counts[i] / masses[k];
    }
    data.vocab.push_back(model.vocabulary[w]);
    data.term_frequency.push_back(frequencies[w]);
  }
  data.doc_topic_dists.resize(documents * topics);
  for (std::size_t d = 0; d < documents; ++d) {
    study.documents.shares(d, model.priors,
                           std::span(data.doc_topic_dists).subspan(d * topics, topics));
    data.doc_lengths.push_back(study.documents.length(d));
  }
  return data;
}

std::vector<std::filesystem::path> export_files(ExportFormat format,
                                                const std::filesystem::path& output) {
  std::vector<std::filesystem::path> paths;
  for (const ExportPart& part : kExportParts) {
    if (part.format == format) paths.push_back(path_of_part(output, part.name));
  }
  return paths;
}

void write_export(const Study& study, ExportFormat format, int threads,
                  const std::function<ByteSink(std::string_view name)>& open) {
  for (const ExportPart& part : kExportParts) {
    if (part.format != format) continue;
    if (part.lists_documents && study.documents.documents() == 0) {
      logger().warn("{} lists no documents, since the model has none with it", part.name);
    }
    part.write(open(part.name), study, threads);
  }
}

void write_export(const Study& study, ExportFormat format, const std::filesystem::path& output,
                  int threads) {
  if (format != ExportFormat::kLdavis) make_export_folder(output);
  std::deque<OutputFile> files;
  write_export(study, format, threads, [&](std::string_view name) {
    return ByteSink(files.emplace_back(path_of_part(output, name)));
  });
  for (OutputFile& file : files) file.close();
  for (OutputFile& file : files) file.commit();
}

}  // namespace ldatrain::lda
