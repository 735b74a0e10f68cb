#include "lda/legacy/shares_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <functional>
#include <numeric>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/bytes/line_reader.hpp"
#include "lda/io/share_matrix.hpp"

namespace ldatrain::lda {
namespace {

/// The relative error of a number written with six digits, and a margin.
constexpr double kShareError = 6e-6;

/// A row of the table, and the tokens that it stands for.
class ShareRow {
 public:
  ShareRow(const Priors& priors, std::uint32_t samples)
      : alpha_(priors.alpha),
        alpha_sum_(std::accumulate(alpha_.begin(), alpha_.end(), 0.0)),
        samples_(samples) {}

  /// False if `cells` are not shares of the model's topics.
  bool parse(std::string_view cells, bool dense) {
    shares_.clear();
    for (auto cell = corpus::take_field(cells); !cell.empty(); cell = corpus::take_field(cells)) {
      std::size_t topic = shares_.size();
      if (!dense) {
        const std::size_t colon = cell.find(':');
        if (colon == std::string_view::npos) return false;
        topic = corpus::parse_number<std::size_t>(cell.substr(0, colon)).value_or(alpha_.size());
        cell.remove_prefix(colon + 1);
      }
      const double share = corpus::parse_number<double>(cell).value_or(0);
      if (topic >= alpha_.size() || std::isnan(share) || share <= 0 || share > 1) return false;
      shares_.push_back({static_cast<Topic>(topic), share});
    }
    std::ranges::sort(shares_, {}, &Share::topic);
    return std::ranges::adjacent_find(shares_, {}, &Share::topic) == shares_.end() &&
           (!dense || shares_.size() == alpha_.size());
  }

  /// False if `values` are not shares.
  bool assign(std::span<const float> values) {
    shares_.clear();
    for (const float share : values) shares_.push_back({static_cast<Topic>(shares_.size()), share});
    return std::ranges::all_of(values, [](float share) { return share > 0 && share <= 1; });
  }

  double least_length() const {
    if (shares_.empty()) return 0;
    const Share scarcest =
        std::ranges::max(shares_, {}, [&](Share s) { return alpha_[s.topic] / s.share; });
    const auto length_if = [&](double tokens) {
      const double length = ((tokens + alpha_[scarcest.topic]) / scarcest.share) - alpha_sum_;
      return std::clamp(length, 0.0, static_cast<double>(kMaxGroupTokens));
    };
    const auto most_tried = static_cast<int>(1000 * std::min(samples_, 30.0));
    for (int sum = 0; sum < most_tried; ++sum) {
      const double length = std::round(length_if(sum / samples_));
      if (is_whole(length)) return length;
    }
    // The topics that a sparse row leaves out hold their alpha, and next to nothing else.
    double other_alpha = alpha_sum_;
    double other_share = 1;
    for (const Share s : shares_) {
      other_alpha -= alpha_[s.topic];
      other_share -= s.share;
    }
    const bool sparse = shares_.size() < alpha_.size() && other_share > kShareError;
    const double implied = sparse ? (other_alpha / other_share) - alpha_sum_ : 0;
    return std::ceil(std::max({length_if(0) * (1 - (2 * kShareError)), implied, 1.0}) - 0.01);
  }

  void append_to(DocumentTopics& all, double length) const {
    const bool whole = is_whole(length);
    const std::size_t first = all.tokens.size();
    double sum = 0;
    for (const Share s : shares_) {
      const double tokens =
          whole ? std::round(tokens_of(s, length) * samples_) / samples_ : tokens_of(s, length);
      if (tokens <= (whole ? 0 : error_of(s, length))) continue;
      all.topics.push_back(s.topic);
      all.tokens.push_back(tokens);
      sum += tokens;
    }
    // What a sparse row left out goes to its topics, so that the shares sum to 1.
    for (double& tokens : std::span(all.tokens).subspan(first)) tokens *= whole ? 1 : length / sum;
    all.offsets.push_back(all.topics.size());
    all.token_offsets.push_back(all.token_offsets.back() +
                                (sum > 0 ? static_cast<std::uint64_t>(length) : 0));
  }

  /// Whether the row could be the mean of the samples' whole counts, for a document of `length`.
  bool is_whole(double length) const {
    double total = 0;
    double doubt = 0;  // from sums that have more digits than the file
    for (const Share s : shares_) {
      const double sum = tokens_of(s, length) * samples_;
      const double error = error_of(s, length) * samples_;
      if (std::abs(sum - std::round(sum)) > error) return false;
      total += std::round(sum);
      doubt += error < 0.5 ? 0 : error + 0.5;
    }
    return std::abs(total - (length * samples_)) <= doubt;
  }

 private:
  struct Share {
    Topic topic;
    double share;
  };

  double tokens_of(Share s, double length) const {
    return (s.share * (length + alpha_sum_)) - alpha_[s.topic];
  }
  double error_of(Share s, double length) const {
    return s.share * (length + alpha_sum_) * kShareError;
  }

  const std::vector<double>& alpha_;
  double alpha_sum_;
  double samples_;
  std::vector<Share> shares_;
};

/// Gives `add` the id of each row, once `row` has its shares. That returns what is wrong, if
/// anything.
using AddRow = std::function<std::string_view(std::string_view id)>;

void read_table(const std::filesystem::path& path, std::size_t topics, ShareRow& row,
                const AddRow& add) {
  corpus::LineReader lines(path, "UTF-8");
  std::string_view line;
  if (!lines.next(line) || !line.starts_with("id\ttopic")) lines.fail("the header is missing");
  const bool dense = line != "id\ttopics";
  while (lines.next(line)) {
    const std::size_t tab = line.find('\t');
    if (tab == std::string_view::npos || !row.parse(line.substr(tab), dense))
      lines.fail(fmt::format("this is not a row of shares of {} topics", topics));
    if (const std::string_view fault = add(line.substr(0, tab)); !fault.empty()) lines.fail(fault);
  }
}

void read_matrix(const std::filesystem::path& path, std::size_t topics, ShareRow& row,
                 const AddRow& add) {
  std::vector<std::string> ids;
  corpus::LineReader lines(path.parent_path() / kIdsFileName, "UTF-8");
  for (std::string_view line; lines.next(line);) ids.emplace_back(line);
  const auto fail = [&](std::string_view fault) {
    throw corpus::InputError(fmt::format("{}: {}", corpus::display_name(path), fault));
  };
  const std::string expected = share_matrix_header(ids.size(), topics);
  std::string header(expected.size(), ' ');
  std::ifstream file(path, std::ios::binary);
  if (!file.read(header.data(), std::ssize(header)) || header != expected) {
    fail(fmt::format("this is not an array of float32 for {} topics and the {} documents of {}",
                     topics, ids.size(), kIdsFileName));
  }
  std::vector<float> values(topics);
  for (std::size_t d = 0; d < ids.size(); ++d) {
    file.read(reinterpret_cast<char*>(values.data()),
              static_cast<std::streamsize>(sizeof(float) * topics));
    const std::string_view fault =
        file && row.assign(values) ? add(ids[d]) : "it is cut short or damaged";
    if (!fault.empty()) fail(fmt::format("row {}: {}", d, fault));
  }
}

}  // namespace

DocumentTopics read_document_topics(const std::filesystem::path& path, const Priors& priors,
                                    std::span<const std::uint64_t> token_offsets, bool are_counted,
                                    std::uint32_t samples) {
  DocumentTopics all;
  ShareRow row(priors, samples);
  const auto read = path.filename() == kShareMatrixFileName ? read_matrix : read_table;
  read(path, priors.alpha.size(), row, [&](std::string_view id) -> std::string_view {
    const std::size_t d = all.documents();
    const double length = d + 1 < token_offsets.size()
                              ? static_cast<double>(token_offsets[d + 1] - token_offsets[d])
                              : row.least_length();
    if (are_counted && !row.is_whole(length))
      return "this row is of another document than the corpus now has here";
    row.append_to(all, length);
    all.ids.emplace_back(id);
    return {};
  });
  return all;
}

}  // namespace ldatrain::lda
