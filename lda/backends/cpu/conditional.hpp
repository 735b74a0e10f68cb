#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lda/backends/cpu/word_rows.hpp"
#include "lda/sampling/conditional.hpp"

/// Draws from the full conditional on the CPU.
namespace ldatrain::lda::cpu {

/// The memory of a ConditionalView.
struct ConditionalTables {
  ConditionalTables(const Priors& priors, std::span<const std::uint64_t> topic_totals,
                    std::size_t used_words);

  ConditionalView view() const {
    return {static_cast<std::uint32_t>(alpha.size()),
            beta,
            prior_mass,
            alpha.data(),
            inverse_mass.data(),
            prior_table.data()};
  }

  float beta;
  std::vector<float> alpha;
  std::vector<float> inverse_mass;
  std::vector<alias::Row> prior_table;
  float prior_mass = 0;
};

/// LiveCounts with their memory, and with the coefficients kept ready for vectors. Each thread has
/// one.
class alignas(64) DocumentCounts {
 public:
  /// `tables` must outlive this.
  explicit DocumentCounts(const ConditionalTables& tables);
  DocumentCounts(DocumentCounts&&) = default;

  void use_alpha(const float* alpha) {
    live_.use_alpha(alpha);
    for (std::uint32_t k = 0; k < counts_.size(); ++k) coefficients_[k] = live_.coefficient(k);
  }
  void add(Topic k) {
    live_.add(k);
    coefficients_[k] = live_.coefficient(k);
  }
  void add_all(std::span<const Topic> topics) {
    for (const Topic k : live_.add_all(topics)) coefficients_[k] = live_.coefficient(k);
  }
  void remove(Topic k) {
    live_.remove(k);
    coefficients_[k] = live_.coefficient(k);
  }
  void clear() {
    live_.clear([this](Topic k, std::uint32_t) { coefficients_[k] = live_.coefficient(k); });
  }

  const LiveCounts& live() const { return live_; }
  const float* coefficients() const { return coefficients_.data(); }
  /// Room for a weight for each entry of a row.
  float* row_weights() { return row_weights_.data(); }

 private:
  std::vector<std::uint32_t> counts_;
  std::vector<std::uint8_t> listed_;
  std::vector<Topic> seen_;
  std::vector<float> coefficients_;
  std::vector<float> row_weights_;
  LiveCounts live_;
};

/// Redraws `topics`, one token after another, and keeps `document` up to date.
void sweep_document(const WordRows& rows, std::span<const WordId> words, std::span<Topic> topics,
                    Counted counted, Random random, DocumentCounts& document);

/// A call of sweep_document() that has come as far as token `next`.
struct Sweep {
  std::span<const WordId> words;
  std::span<Topic> topics;
  Counted counted = Counted::kNowhere;
  Random random{0};
  DocumentCounts* document = nullptr;
  std::uint32_t next = 0;

  std::size_t left() const { return words.size() - next; }
};

/// Each draw of a document waits for the one before, so this many keep a core busier than one.
inline constexpr std::size_t kSweepsTogether = 4;

/// Advances the last of up to kSweepsTogether sweeps, of different documents, and others beside it,
/// until one of them ends.
void sweep_together(const WordRows& rows, std::span<Sweep> sweeps);

}  // namespace ldatrain::lda::cpu
