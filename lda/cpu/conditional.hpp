#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "alias/table.hpp"
#include "lda/cpu/word_rows.hpp"
#include "lda/sampler_math.hpp"

/// Draws from a token's full conditional, with live document counts and frozen word counts.
///
/// (n_wk + beta)(n_dk + alpha_k) r(k) is taken in three parts (after Yao, Mimno and McCallum
/// 2009), so a draw costs the topics of its word, not K:
///     n_wk (n_dk + alpha_k) r(k)  +  beta n_dk r(k)  +  beta alpha_k r(k)
namespace ldatrain::lda::cpu {

/// What the conditionals of all documents share.
struct ConditionalTables {
  ConditionalTables(const Priors& priors, std::span<const std::uint64_t> topic_totals,
                    std::size_t used_words);

  float beta;
  std::vector<float> alpha;
  std::vector<float> inverse_mass;
  std::vector<alias::Row> prior_table;  ///< Of alpha_k r(k).
  float prior_mass = 0;                 ///< The sum of alpha_k r(k).
};

/// The live counts of the document at hand. Each thread has one.
class alignas(64) DocumentCounts {
 public:
  /// `tables` must outlive this.
  explicit DocumentCounts(const ConditionalTables& tables);

  void add(Topic k) {
    if (listed_[k] == 0) {
      listed_[k] = 1;
      seen_.push_back(k);
    }
    set(k, counts_[k] + 1);
    mass_ += tables_.inverse_mass[k];
  }
  void remove(Topic k) {
    set(k, counts_[k] - 1);
    mass_ -= tables_.inverse_mass[k];
  }
  void clear();

  /// (n_dk + alpha_k) r(k)
  const float* coefficients() const { return coefficients_.data(); }
  /// The second and third parts together.
  float smoothing_mass() const { return tables_.beta * (mass_ + tables_.prior_mass); }
  /// A draw from those two parts.
  Topic draw_smoothing(Random random) const;

  /// Room for a weight for each entry of a row.
  float* row_weights() { return row_weights_.data(); }

 private:
  void set(Topic k, std::uint32_t count) {
    counts_[k] = count;
    coefficients_[k] = topic_weight(as_float(count), tables_.alpha[k], tables_.inverse_mass[k]);
  }

  const ConditionalTables& tables_;
  std::vector<std::uint32_t> counts_;
  std::vector<float> coefficients_;
  std::vector<std::uint8_t> listed_;
  std::vector<Topic> seen_;  ///< Every topic that the document has had, in order of arrival.
  float mass_ = 0;           ///< The sum of n_dk r(k).
  std::vector<float> row_weights_;
};

/// Which counts include the tokens that are about to be drawn.
enum class Counted : std::uint8_t { kNowhere, kInDocument, kInDocumentAndRows };

/// Redraws `topics`, one token after another, and keeps `document` up to date.
void sweep_document(const WordRows& rows, std::span<const WordId> words, std::span<Topic> topics,
                    Counted counted, Random random, DocumentCounts& document);

}  // namespace ldatrain::lda::cpu
