#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "lda/sampling/dense.hpp"

namespace ldatrain::lda {

/// AlphaRows on any device. With no values, there are none.
struct AlphaRowsView {
  const std::uint32_t* of_document = nullptr;
  const float* values = nullptr;
  std::uint32_t stride = 0;
  std::uint64_t first_document = 0;  ///< This process's, in the whole team's corpus.

  /// The row of the team's document `d`, or `shared` if there are no rows.
  LDATRAIN_HOST_DEVICE const float* of(std::uint64_t d, const float* shared) const {
    if (values == nullptr) return shared;
    return values + (std::uint64_t{of_document[d - first_document]} * stride);
  }
};

/// A row of alpha for each of this process's documents. Documents may share a row.
struct AlphaRows {
  /// All values start as zero.
  AlphaRows(std::vector<std::uint32_t> rows_of_documents, std::size_t rows, std::uint32_t topics)
      : of_document(std::move(rows_of_documents)),
        stride(dense_stride(topics)),
        values(rows * stride) {}

  /// Its entries past the last topic must stay zero.
  std::span<float> row(std::size_t r) { return std::span(values).subspan(r * stride, stride); }

  std::vector<std::uint32_t> of_document;
  std::uint32_t stride;
  std::vector<float> values;  ///< [rows][stride]
};

/// A back end takes the same pointer to mean the same values.
using SharedAlphaRows = std::shared_ptr<const AlphaRows>;

inline AlphaRowsView view_of(const SharedAlphaRows& rows, const Corpus& corpus) {
  if (!rows) return {};
  return {rows->of_document.data(), rows->values.data(), rows->stride, corpus.first_document};
}

}  // namespace ldatrain::lda
