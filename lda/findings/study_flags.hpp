#pragma once

#include <span>
#include <vector>

#include "lda/eval/diagnostics.hpp"
#include "lda/model/study.hpp"

/// The flags that need a model's documents or seed words. docs/guides/evaluation.md has the rules.
namespace ldatrain::lda {

/// [topics]
using TopicFlags = std::vector<std::vector<TopicFlag>>;

/// Those that the study has the parts for. The members of its corpus's team call it together.
TopicFlags study_flags(const Study& study, int threads);

void add_flags(std::span<Diagnosis> diagnoses, const TopicFlags& flags);

/// diagnose(), with these flags too.
std::vector<Diagnosis> diagnose_study(const Study& study, const Scores& npmi, int threads);

}  // namespace ldatrain::lda
