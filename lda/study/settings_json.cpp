#include "lda/study/settings_json.hpp"

#include "lda/io/json.hpp"

// NOLINTBEGIN(misc-const-correctness): the macro is the library's.
namespace ldatrain::corpus {
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Removal, kind, words, documents, example)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(CopyCounts, exact, near)
}  // namespace ldatrain::corpus
// NOLINTEND(misc-const-correctness)

namespace ldatrain::lda {

// NOLINTBEGIN(misc-const-correctness): the macro is the library's.
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(UpdateRecord, documents, fade, seed)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(RunSettings, topics, seed, runs, learns_priors,
                                                seeded_topics, was_chosen, max_df, split, holdout,
                                                fade, shows_text, version, seed_words, searches,
                                                em_steps, starts_from_state, iterations, samples,
                                                updates, was_edited, labels, removals, copies,
                                                trains_on_copies)
// NOLINTEND(misc-const-correctness)

std::string settings_json(const RunSettings& settings) {
  nlohmann::json object = settings;
  if (settings.min_df) object["min_df"] = *settings.min_df;
  return object.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

std::optional<RunSettings> parse_settings(std::string_view json) {
  try {
    const auto object = nlohmann::json::parse(json);
    auto settings = object.get<RunSettings>();
    if (object.contains("min_df")) settings.min_df = object["min_df"].get<std::uint64_t>();
    return settings;
  } catch (const nlohmann::json::exception&) {
    return std::nullopt;
  }
}

}  // namespace ldatrain::lda
