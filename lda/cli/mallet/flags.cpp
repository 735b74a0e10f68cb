#include "lda/cli/mallet/flags.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <optional>
#include <utility>

#include "corpus/base/edit_distance.hpp"
#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/bytes/byte_stream.hpp"
#include "lda/mallet/properties.hpp"

namespace ldatrain::mallet {
namespace {

using corpus::in_quotes;
using corpus::InputError;

std::optional<bool> parse_switch(std::string_view text) {
  const std::string word = corpus::ascii_lower(text);
  if (word == "true" || word == "1") return true;
  if (word == "false" || word == "0") return false;
  return std::nullopt;
}

}  // namespace

Flags::Flags(std::string_view command, std::vector<Flag> known,
             std::span<const std::string> arguments)
    : command_(command), known_(std::move(known)) {
  known_.insert(known_.end(),
                {{"config", Takes::kValue, "", "Read flags from a file of lines 'name = value'"},
                 {"help", Takes::kSwitch, "false", "Print this list"},
                 {"prefix-code", Takes::kNothing, "", "it is Java code"}});
  while (!arguments.empty()) {
    if (!arguments.front().starts_with("--")) {
      throw InputError(fmt::format("{} is no flag, and belongs to none; see {} --help",
                                   in_quotes(arguments.front()), command_));
    }
    const Flag& flag = find(std::string_view(arguments.front()).substr(2), "");
    arguments = arguments.subspan(1);
    std::size_t count = 0;
    while (count < arguments.size() && !arguments[count].starts_with("--")) ++count;
    if (flag.takes != Takes::kValues) count = std::min<std::size_t>(count, 1);
    const std::span values = arguments.first(count);
    set(flag, {{values.begin(), values.end()}, ""});
    arguments = arguments.subspan(count);
    if (flag.name == "config") read_config(text("config"));
  }
}

const Flag& Flags::find(std::string_view name, std::string_view place) const {
  const auto found = std::ranges::find(known_, name, &Flag::name);
  if (found != known_.end()) return *found;
  const auto nearest = std::ranges::min_element(
      known_, {}, [&](const Flag& flag) { return corpus::edit_distance(name, flag.name); });
  throw InputError(fmt::format("{}{} has no flag {}; did you mean --{}{}?", place, command_,
                               in_quotes(fmt::format("--{}", name)), nearest->name,
                               name.find('=') != std::string_view::npos ? ", with a space" : ""));
}

void Flags::set(const Flag& flag, Given given) {
  const bool is_bare = given.values.empty();
  if (is_bare && (flag.takes == Takes::kValue || flag.takes == Takes::kValues))
    throw InputError(fmt::format("{}--{} needs a value", given.place, flag.name));
  if (is_bare)
    given.values = {std::string(flag.takes == Takes::kOptionalValue ? flag.fallback : "true")};
  if (flag.takes == Takes::kNothing && corpus::ascii_lower(given.values[0]) != flag.fallback) {
    throw InputError(fmt::format("{}--{} is not supported: {}", given.place, flag.name, flag.help));
  }
  given_[flag.name] = std::move(given);
  if (flag.takes == Takes::kSwitch && !parse_switch(text(flag.name)))
    refuse(flag.name, "true or false");
}

void Flags::read_config(const std::filesystem::path& file) {
  for (const Property& property : read_properties(file)) {
    Given given{{}, fmt::format("{}:{}: ", corpus::display_name(file), property.line)};
    // One file often serves several commands.
    if (std::ranges::count(known_, property.key, &Flag::name) == 0) {
      logger().warn("{}{} has no flag {}, so the line is ignored", given.place, command_,
                    in_quotes("--" + property.key));
      continue;
    }
    const Flag& flag = find(property.key, given.place);
    if (flag.name == "config")
      throw InputError(given.place + "one config file cannot name another; give both as --config");
    std::string_view rest = corpus::trim(property.value);
    rest = corpus::trim(rest.substr(0, std::min(rest.find(" #"), rest.find("\t#"))));
    if (flag.takes != Takes::kValues && !rest.empty())
      given.values.emplace_back(std::exchange(rest, {}));
    while (!rest.empty()) given.values.emplace_back(corpus::take_field(rest));
    set(flag, std::move(given));
  }
}

std::string Flags::help() const {
  std::string text;
  for (const Flag& flag : known_) {
    if (flag.takes == Takes::kNothing) continue;
    const char* value = flag.takes == Takes::kValues ? "VALUE..." : "VALUE";
    text += fmt::format("--{} {}\n    {}", flag.name,
                        flag.takes == Takes::kSwitch ? "[TRUE|FALSE]" : value, flag.help);
    text += flag.fallback.empty() ? "\n" : fmt::format(" (default {})\n", flag.fallback);
  }
  return text;
}

bool Flags::is_on(std::string_view name) const { return parse_switch(text(name)) == true; }

std::string Flags::text(std::string_view name) const {
  return is_given(name) ? given_.at(name).values.front() : std::string(find(name, "").fallback);
}

std::string Flags::required(std::string_view name) const {
  std::string value = text(name);
  if (!value.empty()) return value;
  throw InputError(fmt::format("{0} needs --{1}; see {0} --help", command_, name));
}

std::vector<std::string> Flags::list(std::string_view name) const {
  return is_given(name) ? given_.at(name).values : std::vector<std::string>();
}

std::int64_t Flags::whole(std::string_view name, std::int64_t least, std::int64_t most) const {
  const auto value = corpus::parse_number<std::int64_t>(text(name));
  if (value && *value >= least && *value <= most) return *value;
  refuse(name, fmt::format("a whole number from {} to {}", least, most));
}

double Flags::real(std::string_view name, double least, double most) const {
  const auto value = corpus::parse_number<double>(text(name));
  if (value && *value >= least && *value <= most) return *value;
  refuse(name, fmt::format("a number from {} to {}", least, most));
}

void Flags::refuse(std::string_view name, std::string_view expected) const {
  throw InputError(fmt::format("{}--{} is {}, but must be {}",
                               is_given(name) ? given_.at(name).place : "", name,
                               in_quotes(text(name)), expected));
}

}  // namespace ldatrain::mallet
