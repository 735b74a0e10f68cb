#include "lda/config/config.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <map>
#include <utility>

#include "corpus/base/edit_distance.hpp"
#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/bytes/byte_stream.hpp"
#include "lda/config/keys.hpp"
#include "lda/config/seed_words.hpp"
#include "lda/config/yaml_text.hpp"

namespace ldatrain::lda {
namespace {

using corpus::edit_distance;
using corpus::in_quotes;
using corpus::InputError;

std::string_view leaf_of(std::string_view key) { return key.substr(key.rfind('.') + 1); }

/// The last part counts most, so that a right key in the wrong section is found too.
std::string_view nearest_key(const std::vector<Key>& keys, std::string_view name) {
  const std::string lower = corpus::ascii_lower(name.substr(0, 100));
  const auto distance = [&](const Key& key) {
    return (3 * edit_distance(leaf_of(lower), leaf_of(key.name))) + edit_distance(lower, key.name);
  };
  return std::ranges::min_element(keys, {}, distance)->name;
}

const Key& find_key(const std::vector<Key>& keys, std::string_view name, std::string_view place) {
  const auto found = std::ranges::find(keys, name, &Key::name);
  if (found != keys.end()) return *found;
  throw InputError(fmt::format("{}: unknown key {}; did you mean '{}'?", place, in_quotes(name),
                               nearest_key(keys, name)));
}

void set_key(const Key& key, const Setting& setting, std::string_view place) {
  try {
    key.set(setting);
  } catch (const BadValue& expected) {
    const std::string given = setting.items.empty() ? "empty" : corpus::quoted_list(setting.items);
    throw InputError(
        fmt::format("{}: {} is {}, but must be {}", place, key.name, given, expected.what()));
  }
}

/// YAML aliases can repeat a value until it is far larger than the file.
void require_size(std::size_t bytes, const Key& key, std::string_view place) {
  if (bytes <= kMaxConfigBytes) return;
  throw InputError(fmt::format("{}: {} is over the limit of 4 MiB; shorten it", place, key.name));
}

std::vector<std::string> scalars_of(const YAML::Node& value, const Key& key,
                                    std::string_view place) {
  if (value.IsNull()) return {};
  if (value.IsScalar()) return {value.Scalar()};
  std::vector<std::string> items;
  std::size_t bytes = 0;
  for (const auto& item : value) {
    if (!value.IsSequence() || !item.IsScalar()) {
      throw InputError(fmt::format("{}: {} takes a plain value{}; check the indentation", place,
                                   key.name, key.takes_list ? " or a list of them" : ""));
    }
    bytes += item.Scalar().size();
    require_size(bytes, key, place);
    items.push_back(item.Scalar());
  }
  return items;
}

/// Each group of a map, or of a list of lists, maps or strings, as one string.
std::vector<std::string> groups_of(const YAML::Node& value, const Key& key,
                                   std::string_view place) {
  std::vector<std::string> groups;
  std::size_t bytes = 0;
  const auto add = [&](std::string group) {
    bytes += group.size();
    require_size(bytes, key, place);
    groups.push_back(std::move(group));
  };
  const auto add_map = [&](const YAML::Node& map) {
    for (const auto& entry : map) {
      const std::string& name = entry.first.Scalar();
      if (entry.second.IsScalar()) {
        add(fmt::format("{}: {}", name, entry.second.Scalar()));
      } else {
        add(show_seed_group({name, scalars_of(entry.second, key, place)}));
      }
    }
  };
  if (value.IsMap()) {
    add_map(value);
    return groups;
  }
  bool after_map = false;
  for (const auto& item : value) {
    if (item.IsScalar() && after_map && value.Style() == YAML::EmitterStyle::Flow) {
      throw InputError(fmt::format("{}: {} mixes names and words; write {{sport: [goal, team]}}",
                                   place, key.name));
    }
    after_map = item.IsMap();
    if (item.IsMap()) {
      add_map(item);
    } else if (item.IsScalar()) {
      add(item.Scalar());
    } else {
      add(show_seed_group({"", scalars_of(item, key, place)}));
    }
  }
  return groups;
}

std::vector<std::string> items_of(const YAML::Node& value, const Key& key, std::string_view place) {
  const bool grouped = key.takes_groups && (value.IsMap() || value.IsSequence());
  return grouped ? groups_of(value, key, place) : scalars_of(value, key, place);
}

class FileReader {
 public:
  FileReader(Config& config, const std::filesystem::path& path)
      : keys_(keys_of(config)), name_(corpus::display_name(path)), base_(path.parent_path()) {}

  void read(const YAML::Node& root) {
    if (root.IsNull()) return;
    require_map(root, root, "the config");
    read_section(root, "");
  }

 private:
  /// `prefix` is empty, or a section's name and a dot.
  void read_section(const YAML::Node& section, const std::string& prefix) {
    for (const auto& entry : section) {
      const std::string name = prefix + entry.first.Scalar();
      const bool is_section = std::ranges::any_of(
          keys_, [&](const Key& key) { return key.name.starts_with(name + "."); });
      if (is_section && entry.second.IsNull()) continue;
      if (is_section) require_map(entry.second, entry.first, in_quotes(name));
      // An unknown section is read too, since its keys give the best "did you mean".
      if (is_section ||
          (prefix.empty() && entry.second.IsMap() && name.find('.') == std::string::npos)) {
        read_section(entry.second, name + ".");
      } else {
        read_key(name, entry.first, entry.second);
      }
    }
  }

  std::string place_of(const YAML::Node& node) const {
    return fmt::format("{}:{}", name_, node.Mark().line + 1);
  }

  void require_map(const YAML::Node& node, const YAML::Node& at, const std::string& what) const {
    if (node.IsMap()) return;
    throw InputError(
        fmt::format("{}: {} must hold lines of 'key: value', with a space after the colon",
                    place_of(at), what));
  }

  void read_key(const std::string& name, const YAML::Node& at, const YAML::Node& value) {
    const std::string place = place_of(at);
    const Key& key = find_key(keys_, name, place);
    if (const auto [first, added] = lines_.emplace(name, at.Mark().line + 1); !added) {
      throw InputError(fmt::format("{}: {} is also set on line {}; keep one of the two", place,
                                   name, first->second));
    }
    set_key(key, {items_of(value, key, place), base_}, place);
  }

  std::vector<Key> keys_;
  std::string name_;
  std::filesystem::path base_;
  std::map<std::string, int> lines_;
};

/// A handle to the node at a dotted path, which is made if need be.
YAML::Node node_of(YAML::Node section, std::string_view path) {
  const std::size_t dot = path.find('.');
  const YAML::Node next = section[std::string(path.substr(0, dot))];
  return dot == std::string_view::npos ? next : node_of(next, path.substr(dot + 1));
}

}  // namespace

void apply_file(Config& config, const std::filesystem::path& path) {
  const std::string text = read_yaml_text(path);
  config.file = path;
  // A run's own config repeats that run. One of version 0.1.0 has no key for its rules.
  if (text.starts_with(kResolvedConfigHeading)) config.rules.version = corpus::kFirstRules;
  try {
    FileReader reader(config, path);
    for (const YAML::Node& document : parse_yaml(text)) reader.read(document);
  } catch (const YAML::Exception& error) {
    throw InputError(corpus::display_name(path), error.mark.line + 1,
                     fmt::format("not valid YAML ({}); check the indentation, brackets and quotes",
                                 corpus::printable(error.msg)));
  }
}

void apply_assignment(Config& config, std::string_view assignment) {
  constexpr std::string_view kPlace = "--set";
  const std::size_t equals = assignment.find('=');
  if (equals == std::string_view::npos) {
    throw InputError(fmt::format("{}: {} is not KEY=VALUE, as in model.topics=50", kPlace,
                                 in_quotes(assignment)));
  }
  const std::vector<Key> keys = keys_of(config);
  const Key& key = find_key(keys, corpus::trim(assignment.substr(0, equals)), kPlace);
  const std::string value(assignment.substr(equals + 1));
  Setting setting{{value}, {}};
  if ((key.takes_list && value.starts_with('[') && value.ends_with(']')) ||
      (key.takes_groups && value.starts_with('{'))) {
    try {
      setting.items = items_of(parse_yaml(value).front(), key, kPlace);
    } catch (const YAML::Exception&) {
      throw InputError(fmt::format("{}: {} is not a list, as in [a, b]", kPlace, in_quotes(value)));
    }
  }
  set_key(key, setting, kPlace);
}

void apply_flag(Config& config, std::string_view flag, std::string_view key,
                std::vector<std::string> values) {
  const std::vector<Key> keys = keys_of(config);
  set_key(find_key(keys, key, flag), {std::move(values), {}}, flag);
}

std::string to_yaml(Config config) {
  const YAML::Node root(YAML::NodeType::Map);
  for (const Key& key : keys_of(config)) {
    const std::vector<std::string> items = key.get();
    if (items.empty()) continue;
    node_of(root, key.name) = items.size() == 1 ? YAML::Node(items.front()) : YAML::Node(items);
  }
  return YAML::Dump(root) + '\n';
}

std::string describe_defaults() {
  Config config;
  const std::string dir = config.output.dir.string();
  std::string text;
  for (const Key& key : keys_of(config)) {
    const std::string value =
        key.name == "output.dir" ? dir : fmt::format("{}", fmt::join(key.get(), ", "));
    text += fmt::format("  {:<24}{}\n", key.name, value);
  }
  return text;
}

}  // namespace ldatrain::lda
