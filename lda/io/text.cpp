#include "lda/io/text.hpp"

#include <fmt/format.h>

namespace ldatrain::lda {

std::string_view name_of_topic(const Model& model, std::size_t topic) {
  return topic < model.topic_names.size() ? model.topic_names[topic] : std::string_view();
}

std::optional<double> stability_of_topic(const Model& model, std::size_t topic) {
  return topic < model.stability.size() ? model.stability[topic] : std::nullopt;
}

std::string decimal(std::optional<double> value, int decimals, std::string_view unset) {
  return value ? fmt::format("{:.{}f}", *value, decimals) : std::string(unset);
}

}  // namespace ldatrain::lda
