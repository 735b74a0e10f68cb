#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "lda/model/model.hpp"

/// The pieces of text that reports, evaluations and exports are made of.
namespace ldatrain::lda {

/// Empty for a topic without one.
std::string_view name_of_topic(const Model& model, std::size_t topic);

/// With this many decimals, or `unset`.
std::string decimal(std::optional<double> value, int decimals, std::string_view unset);

/// Valid UTF-8 with no '<', so that it cannot end a script element. Cut to about `most` bytes.
std::string json_string(std::string_view text, std::size_t most = std::string_view::npos);

/// null if it is unset or not finite.
std::string json_number(std::optional<double> value, int digits = 7);

/// Each value is JSON already.
std::string json_object(std::initializer_list<std::pair<std::string_view, std::string>> members);

/// `to_json` gives the JSON of an item.
template <class Items, class ToJson>
std::string json_array(const Items& items, const ToJson& to_json) {
  std::string out = "[";
  for (const auto& item : items) {
    if (out.size() > 1) out += ',';
    out += to_json(item);
  }
  out += ']';
  return out;
}

template <class Integers>
std::string json_integers(const Integers& values) {
  return json_array(values, [](auto value) { return std::to_string(value); });
}

}  // namespace ldatrain::lda
