#pragma once

#include <span>
#include <string>

#include "corpus/formats/source.hpp"
#include "lda/model/model.hpp"

/// The features that the documents' columns give, for training and for new documents.
namespace ldatrain::lda {

struct CodedCovariates {
  CovariateCoding coding;
  TrainingFeatures features;
};

/// `formula` is as for effects, and `columns` are typed. Throws InputError if it cannot be read, or
/// a column is unknown, constant or collinear. The members of `team` call it together.
CodedCovariates code_covariates(const std::string& formula, std::span<const corpus::Column> columns,
                                const corpus::Team& team);

/// None if the model has no covariates. A warning counts the documents that lack a value, or have a
/// level that training did not see.
DocumentFeatures features_for_model(const Model& model, std::span<const corpus::Column> columns,
                                    std::size_t documents,
                                    corpus::DateOrder order = corpus::DateOrder::kAuto);

}  // namespace ldatrain::lda
