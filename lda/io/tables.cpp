#include "lda/io/tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <iterator>
#include <numeric>
#include <utility>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"
#include "lda/io/blocks.hpp"
#include "lda/io/share_text.hpp"
#include "lda/io/text.hpp"

namespace ldatrain::lda {
namespace {

/// `tokens` has a zero for each topic, before and after.
void append_dense(std::span<const TopicAmount> amounts, const std::vector<double>& alpha,
                  double total, std::vector<double>& tokens, std::string& out) {
  for (const TopicAmount amount : amounts) tokens[amount.topic] = amount.tokens;
  const std::size_t start = out.size();
  out.resize(start + (alpha.size() * (kShareRoom + 1)));
  char* end = &out[start];
  // Unless alpha is learned, most shares of a row are one number.
  const double usual = alpha.front() / total;
  std::array<char, kShareRoom> usual_text{};
  const std::ptrdiff_t usual_size = print_share(usual, usual_text.data()) - usual_text.data();
  for (std::size_t k = 0; k < alpha.size(); ++k) {
    *end++ = '\t';
    const double share = (std::exchange(tokens[k], 0) + alpha[k]) / total;
    std::ranges::copy(usual_text, end);
    end = share == usual ? end + usual_size : print_share(share, end);
  }
  out.resize(end - out.data());
}

void append_sparse(std::vector<TopicAmount>& amounts, const std::vector<double>& alpha,
                   double total, double least, std::string& out) {
  std::erase_if(amounts, [&](TopicAmount amount) { return amount.tokens < least; });
  const auto share_of = [&](TopicAmount amount) {
    return (amount.tokens + alpha[amount.topic]) / total;
  };
  std::ranges::sort(amounts, {}, [&](TopicAmount a) { return std::pair(-share_of(a), a.topic); });
  std::array<char, kShareRoom> text{};
  out += '\t';
  std::string_view separator;
  for (const TopicAmount amount : amounts) {
    fmt::format_to(std::back_inserter(out), "{}{}:{}", separator, amount.topic,
                   std::string_view(text.data(), print_share(share_of(amount), text.data())));
    separator = " ";
  }
}

std::string header_of(std::size_t topics, ShareLayout layout) {
  if (layout != ShareLayout::kDense) return "id\ttopics\n";
  std::string header = "id";
  for (std::size_t k = 0; k < topics; ++k) header += fmt::format("\ttopic_{}", k);
  return header + '\n';
}

struct Rows {
  std::span<const std::string> ids;
  std::span<const std::uint64_t> token_offsets;
  AmountsOf amounts_of;
  std::function<void(Range)> prepare;
  bool with_traces = false;
  const DocumentFeatures* features = nullptr;
};

void write_rows(const ByteSink& file, const Rows& rows, const Priors& priors, ShareLayout layout,
                int threads) {
  const bool dense = layout == ShareLayout::kDense;
  constexpr std::uint64_t kBlockWork = std::uint64_t{1} << 15;
  const std::size_t topics = priors.alpha.size();
  const bool has_features = rows.features != nullptr && !rows.features->empty();
  write_blocks(
      file, split_by_work(rows.token_offsets, kBlockWork, dense ? topics : 1), threads,
      [&](Range range, std::size_t thread, std::string& out) {
        std::vector<double> tokens(dense ? topics : 0);
        std::vector<double> alpha = priors.alpha;
        double alpha_sum = std::accumulate(alpha.begin(), alpha.end(), 0.0);
        for (std::size_t d = range.begin; d < range.end; ++d) {
          if (has_features) {
            priors.own.apply(rows.features->of(d), alpha = priors.alpha);
            alpha_sum = std::accumulate(alpha.begin(), alpha.end(), 0.0);
          }
          std::vector<TopicAmount> amounts = rows.amounts_of(d, thread);
          const std::size_t size = rows.token_offsets[d + 1] - rows.token_offsets[d];
          const double total = static_cast<double>(size) + alpha_sum;
          out += text_cell(rows.ids[d]);
          if (dense) {
            append_dense(amounts, alpha, total, tokens, out);
          } else {
            // An inferred row has traces of many topics.
            const double least = std::min(0.5, 0.01 * static_cast<double>(size));
            append_sparse(amounts, alpha, total, rows.with_traces ? 0 : least, out);
          }
          out += '\n';
        }
      },
      rows.prepare);
}

std::string written_words(const Model& model, const TopicSummary& topic) {
  std::string text;
  for (const RankedWord& ranked : topic.words)
    (text += text.empty() ? "" : " ") += model.as_written(ranked.word);
  return text;
}

}  // namespace

std::string text_cell(std::string_view text) {
  std::string cell = corpus::printable(text);
  const std::string_view start = corpus::trim(cell);
  const bool special =
      !start.empty() && std::string_view("=+-@\"").find(start.front()) != std::string_view::npos;
  if (special && !corpus::parse_number<double>(start)) cell.insert(0, "'");
  return cell;
}

std::string joined_words(const Model& model, const TopicSummary& topic) {
  std::string text;
  for (const RankedWord& ranked : topic.words) {
    if (!text.empty()) text += ' ';
    text += model.vocabulary[ranked.word];
  }
  return text;
}

std::string printable_topic(const Model& model, std::size_t k, const TopicSummary& topic) {
  const std::string_view name = name_of_topic(model, k);
  return corpus::printable(
      fmt::format("{}{}{}", name, name.empty() ? "" : ": ", joined_words(model, topic)));
}

std::string topics_table(const Model& model, std::size_t words) {
  return topics_table(model, summarize_topics(model, words));
}

std::string topics_table(const Model& model, std::span<const TopicSummary> topics) {
  const bool has_names = !model.topic_names.empty();
  const bool has_stability = !model.stability.empty();
  const bool has_forms = !model.written_words.empty();
  const bool has_suggestions = !model.suggested_names.empty();
  std::string table =
      fmt::format("topic\tshare\twords\talpha{}{}{}{}\n", has_names ? "\tname" : "",
                  has_stability ? "\tstability" : "", has_forms ? "\twritten_words" : "",
                  has_suggestions ? "\tsuggested_name" : "");
  for (std::size_t k = 0; k < topics.size(); ++k) {
    table += fmt::format("{}\t{:.6g}\t{}\t{:.6g}", k, topics[k].share,
                         text_cell(joined_words(model, topics[k])), model.priors.alpha[k]);
    if (has_names) (table += '\t') += text_cell(name_of_topic(model, k));
    if (has_stability) (table += '\t') += decimal(model.stability[k], 4, "");
    if (has_forms) (table += '\t') += text_cell(written_words(model, topics[k]));
    if (has_suggestions) (table += '\t') += text_cell(model.suggested_names[k]);
    table += '\n';
  }
  return table;
}

void write_document_topics(const ByteSink& file, const Corpus& corpus, const Priors& priors,
                           ShareLayout layout, int threads, const AmountsOf& amounts_of,
                           const std::function<void(Range)>& prepare, bool with_header) {
  if (with_header) file.write(header_of(priors.alpha.size(), layout));
  write_rows(file, {corpus.ids, corpus.offsets, amounts_of, prepare}, priors, layout, threads);
}

void write_document_topics(const ByteSink& file, const DocumentTopics& documents,
                           const Priors& priors, ShareLayout layout, int threads, bool with_header,
                           bool with_traces) {
  if (with_header) file.write(header_of(priors.alpha.size(), layout));
  const auto amounts_of = [&](std::size_t d, std::size_t) { return documents.amounts(d); };
  write_rows(
      file,
      {documents.ids, documents.token_offsets, amounts_of, {}, with_traces, &documents.features},
      priors, layout, threads);
}

}  // namespace ldatrain::lda
