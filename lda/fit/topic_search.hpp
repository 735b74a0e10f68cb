#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "lda/data/dataset.hpp"
#include "lda/report/report.hpp"

/// Scores numbers of topics, and suggests one. docs/guides/choosing.md has the method and the rule.
namespace ldatrain::lda {

/// A row for each of `config.compared_topics`, or if there are none for a range that suits the
/// corpus; by rising K. There are no rows if the corpus is too small to hold documents out. Unset
/// if `should_stop`, which is asked after each iteration, said so. A team calls it together.
std::optional<std::vector<ComparisonRow>> search_topic_counts(
    const Config& config, const Dataset& data, const std::function<bool()>& should_stop = {});

/// The same for model.topics: auto, which it sets in `config` to the suggestion. Throws InputError
/// if there is none.
std::optional<std::vector<ComparisonRow>> choose_topic_count(
    Config& config, const Dataset& data, const std::function<bool()>& should_stop = {});

/// Puts the model that was then trained into the rows of the search that chose its K.
void adopt_chosen(std::vector<ComparisonRow>& rows, Study& study);

}  // namespace ldatrain::lda
