#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "lda/model/study.hpp"
#include "lda/report/shown_topics.hpp"

/// What version 0.1.0 declared and the library no longer uses.
namespace ldatrain::lda {

// These return the parts of the report's data as JSON text.
[[deprecated("use render_report()")]] std::vector<std::string> best_documents(
    const Study& study, const ShownTopics& shown, const corpus::Team& team);
[[deprecated("use render_report()")]] std::string page_groupings(const Study& study,
                                                                 const ShownTopics& shown,
                                                                 const corpus::Team& team);
[[deprecated("use render_report()")]] std::string page_words(const Model& model,
                                                             const ShownTopics& shown, int threads);

/// Valid UTF-8 with no '<', so that it cannot end a script element. Cut to about `most` bytes.
[[deprecated("use a JSON library")]] std::string json_string(
    std::string_view text, std::size_t most = std::string_view::npos);

/// null if it is unset or not finite.
[[deprecated("use a JSON library")]] std::string json_number(std::optional<double> value,
                                                             int digits = 7);

/// Each value is JSON already.
[[deprecated("use a JSON library")]] std::string json_object(
    std::initializer_list<std::pair<std::string_view, std::string>> members);

/// `to_json` gives the JSON of an item.
template <class Items, class ToJson>
[[deprecated("use a JSON library")]] std::string json_array(const Items& items,
                                                            const ToJson& to_json) {
  std::string out = "[";
  for (const auto& item : items) {
    if (out.size() > 1) out += ',';
    out += to_json(item);
  }
  out += ']';
  return out;
}

template <class Integers>
[[deprecated("use a JSON library")]] std::string json_integers(const Integers& values) {
  std::string out;
  for (const auto value : values) out += (out.empty() ? "" : ",") + std::to_string(value);
  return "[" + out + "]";
}

}  // namespace ldatrain::lda
