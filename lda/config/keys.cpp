#include "lda/config/keys.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <optional>
#include <type_traits>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/formats/format_table.hpp"
#include "corpus/noise/pattern.hpp"
#include "corpus/text/languages.hpp"
#include "corpus/text/stemmer.hpp"
#include "lda/backends/samplers.hpp"
#include "lda/config/seed_words.hpp"

namespace ldatrain::lda {
namespace {

namespace fs = std::filesystem;
using Items = std::vector<std::string>;

// A kind of value has parse(), which may fail, show(), and expected(), which completes "must be".

template <class T>
struct Number {
  T least;
  T most = std::numeric_limits<T>::max();

  std::optional<T> parse(const std::string& text, const fs::path& /*base*/) const {
    const std::optional<T> value = corpus::parse_number<T>(corpus::trim(text));
    return value >= least && value <= most ? value : std::nullopt;
  }
  static std::string show(T value) { return fmt::format("{}", value); }
  std::string expected() const {
    return fmt::format("a {}number from {} to {}", std::is_integral_v<T> ? "whole " : "", least,
                       most);
  }
};

struct Flag {
  static std::optional<bool> parse(const std::string& text, const fs::path& /*base*/) {
    const std::string word = corpus::ascii_lower(text);
    if (word == "true" || word == "yes" || word == "on") return true;
    if (word == "false" || word == "no" || word == "off") return false;
    return std::nullopt;
  }
  static std::string show(bool value) { return value ? "true" : "false"; }
  static std::string expected() { return "true or false"; }
};

// By the values of their enums.
constexpr std::array<std::string_view, 4> kBuildNames = {"auto", "", "psa", "psa_plus"};
constexpr std::array<std::string_view, 5> kAliasSamplerNames = {"auto", "baseline", "sectioned",
                                                                "limited", "shared"};

template <class Enum>
struct Choice {
  std::span<const std::string_view> names;  ///< An empty name cannot be chosen.

  std::optional<Enum> parse(const std::string& text, const fs::path& /*base*/) const {
    const auto found = std::ranges::find(names, corpus::ascii_lower(text));
    if (found == names.end() || text.empty()) return std::nullopt;
    return static_cast<Enum>(found - names.begin());
  }
  std::string show(Enum value) const { return std::string(names[static_cast<std::size_t>(value)]); }
  std::string expected() const {
    std::vector offered(names.begin(), names.end());
    std::erase(offered, "");
    return fmt::format("one of {}", fmt::join(offered, ", "));
  }
};

struct Bytes {
  static std::optional<std::uint64_t> parse(const std::string& text, const fs::path& /*base*/) {
    const std::string lower = corpus::ascii_lower(text);
    const std::size_t digits = std::min(lower.find_first_of("bkmgt"), lower.size());
    std::optional<double> value =
        corpus::parse_number<double>(corpus::trim(std::string_view(lower).substr(0, digits)));
    std::string_view unit = corpus::trim(std::string_view(lower).substr(digits));
    if (unit.ends_with('b')) unit.remove_suffix(1);
    if (value && !unit.empty()) {
      if (unit.size() > 1 && unit.substr(1) != "i") return std::nullopt;
      const auto thousands = static_cast<double>(std::string_view("-kmgt").find(unit[0]));
      *value *= std::pow(unit.size() == 2 ? 1024 : 1000, thousands);
    }
    const double bytes = value.value_or(0);
    return bytes >= 1 && bytes <= 1e18 ? std::optional(static_cast<std::uint64_t>(bytes))
                                       : std::nullopt;
  }
  static std::string show(std::uint64_t value) { return std::to_string(value); }
  static std::string expected() { return "a size in bytes, or one such as 500MB or 1.5GiB"; }
};

struct Name {
  static std::optional<std::string> parse(const std::string& text, const fs::path& /*base*/) {
    return text.empty() ? std::nullopt : std::optional(text);
  }
  static std::string show(const std::string& value) { return value; }
  static std::string expected() { return "a name"; }
};

struct Regex {
  static std::optional<std::string> parse(const std::string& text, const fs::path& /*base*/) {
    try {
      const corpus::Pattern compiled("", text);
    } catch (const corpus::InputError&) {
      return std::nullopt;
    }
    return text.empty() ? std::nullopt : std::optional(text);
  }
  static std::string show(const std::string& value) { return value; }
  static std::string expected() {
    return "a regular expression, with only letters and digits in the name of a group, as in "
           "(?<date>.+)";
  }
};

struct Path {
  static std::optional<fs::path> parse(const std::string& text, const fs::path& base) {
    if (text.empty()) return std::nullopt;
    const char* home = std::getenv("HOME");  // NOLINT(concurrency-mt-unsafe): nothing sets it
    if (text.starts_with("~/") && home != nullptr) return fs::path(home) / text.substr(2);
    return text == "-" ? fs::path(text) : base / text;
  }
  static std::string show(const fs::path& value) {
    if (value.empty() || value == "-") return value.string();
    std::error_code error;
    // A link to a file keeps its own name, which tells the format.
    const fs::path name = fs::is_regular_file(value, error) ? value.filename() : "";
    const fs::path resolved =
        name.empty() ? fs::weakly_canonical(fs::absolute(value), error)
                     : fs::weakly_canonical(fs::absolute(value).parent_path(), error) / name;
    return (error ? fs::absolute(value) : resolved).string();
  }
  static std::string expected() { return "a path"; }
};

struct Character {
  bool may_be_none;

  std::optional<char> parse(const std::string& text, const fs::path& /*base*/) const {
    if (text == "tab" || text == "\\t") return '\t';
    if (text == "none" && may_be_none) return '\0';
    return text.size() == 1 && corpus::is_ascii(text[0]) ? std::optional(text[0]) : std::nullopt;
  }
  static std::string show(char value) {
    if (value == '\t') return "tab";
    return value == '\0' ? "none" : std::string(1, value);
  }
  std::string expected() const {
    return fmt::format("one ASCII character or {}", may_be_none ? "none" : "tab");
  }
};

struct StopList {
  static std::optional<std::string> parse(const std::string& text, const fs::path& base) {
    std::string name = corpus::ascii_lower(text);
    if (name == "auto" || name == "none") return name;
    if (const corpus::Language* language = corpus::find_language(name))
      return std::string(language->code);
    const std::optional<fs::path> path = Path::parse(text, base);
    std::error_code error;
    return path && fs::exists(*path, error) ? std::optional(Path::show(*path)) : std::nullopt;
  }
  static std::string show(const std::string& value) { return value; }
  static std::string expected() {
    std::string codes;
    for (const corpus::Language& language : corpus::languages())
      (codes += codes.empty() ? "" : " ") += language.code;
    return fmt::format("auto, a language ({}), none, or an existing file of words", codes);
  }
};

struct StemLanguage {
  static std::optional<std::string> parse(const std::string& text, const fs::path& base) {
    std::string name = corpus::ascii_lower(text);
    if (const std::optional<bool> flag = Flag::parse(text, base)) return *flag ? "auto" : "";
    if (name == "none") return "";
    if (const corpus::Language* language = corpus::find_language(name)) name = language->code;
    return name == "auto" || corpus::Stemmer::knows(name) ? std::optional(name) : std::nullopt;
  }
  static std::string show(const std::string& value) {
    if (value == "no") return "norwegian";  // Its code would read as false.
    return value.empty() ? "false" : value;
  }
  static std::string expected() {
    return "true, false, or a language that Snowball stems, such as en or de";
  }
};

/// A kind that can also be "auto", which leaves its std::optional unset.
template <class Kind>
struct OrAuto {
  Kind kind;

  auto parse(const std::string& text, const fs::path& base) const {
    using Parsed = decltype(kind.parse(text, base));
    if (corpus::ascii_lower(text) == "auto") return std::optional<Parsed>(std::in_place);
    const Parsed value = kind.parse(text, base);
    return value ? std::optional<Parsed>(std::in_place, value) : std::nullopt;
  }
  template <class T>
  std::string show(const std::optional<T>& value) const {
    return value ? kind.show(*value) : "auto";
  }
  std::string expected() const { return kind.expected() + ", or auto"; }
};
template <class Kind>
OrAuto(Kind) -> OrAuto<Kind>;

struct Iterations {
  Number<std::uint32_t> number;

  std::optional<std::uint32_t> parse(const std::string& text, const fs::path& base) const {
    return corpus::ascii_lower(text) == "auto" ? kAutoIterations : number.parse(text, base);
  }
  static std::string show(std::uint32_t value) {
    return value == kAutoIterations ? "auto" : std::to_string(value);
  }
  std::string expected() const { return OrAuto{number}.expected(); }
};

template <class Kind>
auto parse_item(const Kind& kind, const std::string& text, const fs::path& base) {
  auto value = kind.parse(text, base);
  if (!value) throw BadValue(kind.expected());
  return *std::move(value);
}

template <class Field, class Kind>
Key single(std::string_view name, Field& field, Kind kind) {
  return {name,
          [&field, kind](const Setting& setting) {
            if (setting.items.size() != 1) throw BadValue(kind.expected());
            field = parse_item(kind, setting.items.front(), setting.base);
          },
          [&field, kind] {
            const std::string text = kind.show(field);
            return text.empty() ? Items() : Items{text};
          }};
}

template <class Item, class Kind>
Key list(std::string_view name, std::vector<Item>& field, Kind kind) {
  return {name,
          [&field, kind](const Setting& setting) {
            if (setting.items.empty()) throw BadValue(kind.expected());
            field.clear();
            for (const std::string& text : setting.items) {
              field.push_back(parse_item(kind, text, setting.base));
            }
          },
          [&field, kind] {
            Items items;
            for (const Item& item : field) items.push_back(kind.show(item));
            return items;
          },
          true};
}

/// `key`, which also records in `given` that it was set.
Key noting(bool& given, Key key) {
  key.set = [&given, set = key.set](const Setting& setting) {
    set(setting);
    given = true;
  };
  return key;
}

/// "auto" drops only what is evidently HTML.
Key strip_key(corpus::WordRules& rules) {
  const auto set = [&rules](const Setting& setting) {
    std::optional<bool> strip;
    single("", strip, OrAuto{Flag()}).set(setting);
    rules.strip = strip.value_or(false);
    rules.detect_markup = strip.value_or(true);
  };
  const auto get = [&rules] {
    return Items{rules.detect_markup && !rules.strip ? "auto" : Flag::show(rules.strip)};
  };
  return {"preprocess.strip", set, get};
}

/// One value, a list of them to compare, or "auto".
Key topics_key(Config& config) {
  Key key = list("model.topics", config.compared_topics, Number<std::uint32_t>{1, kMaxTopics});
  key.set = [&config, set_list = key.set](const Setting& setting) {
    config.chooses_topics =
        setting.items.size() == 1 && corpus::ascii_lower(setting.items[0]) == "auto";
    config.compared_topics.clear();
    if (config.chooses_topics) return;
    try {
      set_list(setting);
    } catch (const BadValue& expected) {
      throw BadValue(fmt::format("{}, a list of them, or auto", expected.what()));
    }
    std::vector<std::uint32_t>& all = config.compared_topics;
    std::ranges::sort(all);
    all.erase(std::ranges::unique(all).begin(), all.end());
    config.train.topics = all.front();
    if (all.size() == 1) all.clear();
  };
  key.get = [&config, get_list = key.get] {
    if (config.chooses_topics) return Items{"auto"};
    return config.compared_topics.empty() ? Items{std::to_string(config.train.topics)} : get_list();
  };
  return key;
}

/// A formula, or a list of its terms.
Key covariates_key(std::string& formula) {
  Key key = single("model.covariates", formula, Name());
  key.set = [set = key.set](const Setting& setting) {
    set({{fmt::to_string(fmt::join(setting.items, " + "))}, setting.base});
  };
  key.takes_list = true;
  return key;
}

/// Groups of words, or the path of a file that has one on each line.
Key seed_words_key(std::vector<SeedGroup>& seeds) {
  const auto set = [&seeds](const Setting& setting) {
    constexpr const char* kExpected =
        "groups of words, as in {sport: [goal, team]}, or an existing file with a line "
        "'sport: goal, team' for each";
    if (setting.items.size() == 1) {
      const std::string& text = setting.items.front();
      const fs::path path = Path::parse(text, setting.base).value_or("");
      std::error_code error;
      if (fs::exists(path, error) || text.find_first_of(":,") == std::string::npos) {
        if (!fs::exists(path, error)) throw BadValue(kExpected);
        seeds = read_seed_groups(path);
        return;
      }
    }
    seeds.clear();
    for (const std::string& item : setting.items) {
      seeds.push_back(parse_seed_group(item));
      if (seeds.back().words.empty()) throw BadValue(kExpected);
    }
  };
  const auto get = [&seeds] {
    Items items;
    for (const SeedGroup& group : seeds) items.push_back(show_seed_group(group));
    return items;
  };
  return {"model.seed_words", set, get, true, true};
}

}  // namespace

std::vector<Key> keys_of(Config& config) {
  using Count = Number<std::uint32_t>;
  constexpr std::uint32_t kMostIterations = 1'000'000'000;
  constexpr Number<double> kPrior{kMinPrior, kMaxPrior};
  corpus::Source& source = config.source;
  TrainOptions& train = config.train;
  return {
      list("corpus.path", source.paths, Path()),
      single("corpus.format", source.format, Choice<corpus::Format>{corpus::kFormatNames}),
      single("corpus.vocabulary", source.vocabulary, Path()),
      list("corpus.text_field", source.text_fields, Name()),
      single("corpus.id_field", source.id_field, Name()),
      single("corpus.records", source.records, Name()),
      single("corpus.sheet", source.sheet, Name()),
      list("corpus.columns", source.columns, Name()),
      single("corpus.date_format", source.date_order,
             Choice<corpus::DateOrder>{corpus::kDateOrderNames}),
      single("corpus.document_start", source.document_start, Regex()),
      single("corpus.document_end", source.document_end, Regex()),
      list("corpus.field_patterns", source.field_patterns, Regex()),
      single("corpus.split", source.split, Number<std::uint32_t>{0}),
      single("corpus.encoding", source.encoding, OrAuto{Name()}),
      single("corpus.separator", source.separator, OrAuto{Character{false}}),
      single("corpus.quote", source.quote, OrAuto{Character{true}}),
      single("corpus.header", source.header, OrAuto{Flag()}),
      single("corpus.max_expansion", source.max_expansion, Number<std::uint64_t>{0, 1'000'000'000}),

      noting(config.rules_given, single("preprocess.rules", config.rules.version,
                                        Count{corpus::kFirstRules, corpus::kNewestRules})),
      single("preprocess.tokenizer", config.rules.tokenizer,
             Choice<corpus::TokenizerKind>{corpus::kTokenizerNames}),
      single("preprocess.lowercase", config.rules.lowercase, Flag()),
      single("preprocess.casing", config.rules.casing,
             Choice<corpus::Casing>{corpus::kCasingNames}),
      list("preprocess.stopwords", config.stopwords, StopList()),
      single("preprocess.clean", config.rules.clean, Flag()),
      list("preprocess.drop", config.rules.drop, Regex()),
      strip_key(config.rules),
      single("preprocess.stem", config.rules.stem, StemLanguage()),
      single("preprocess.phrases", config.rules.find_phrases, Flag()),
      single("preprocess.min_length", config.rules.min_length, Count{0, 255}),
      single("preprocess.min_df", config.pruning.min_df,
             OrAuto{Number<std::uint64_t>{0, 1'000'000'000'000}}),
      single("preprocess.max_df", config.pruning.max_df, OrAuto{Number<double>{1e-9, 1}}),

      noting(config.topics_given, topics_key(config)),
      single("model.alpha", train.alpha, OrAuto{kPrior}),
      single("model.beta", train.beta, kPrior),
      single("model.optimize_priors", train.optimize_priors, Flag()),
      seed_words_key(config.seeds),
      single("model.seed_weight", config.seed_weight, Number<double>{1e-6, 100}),
      covariates_key(config.covariates),
      single("model.labels", source.label_column, Name()),

      single("train.iterations", train.iterations, Iterations{{1, kMostIterations}}),
      single("train.warmup", train.warmup, OrAuto{Count{0, kMostIterations}}),
      single("train.finishing_sweeps", train.finishing_sweeps, Count{0, kMostIterations}),
      single("train.runs", config.runs, Count{1, 100}),
      single("train.seed", train.seed, Number<std::uint64_t>{0}),
      single("train.sampler", train.sampler, Choice<Sampler>{kSamplerNames}),
      single("train.alias.build", train.alias_build, Choice<alias::Method>{kBuildNames}),
      single("train.alias.sampler", train.alias_sampler,
             Choice<alias::Sampler>{kAliasSamplerNames}),
      single("train.device", train.device.kind, Choice<Device>{kDeviceNames}),
      list("train.devices", train.device.gpus, Number<int>{0, 1023}),
      single("train.device_memory", train.device.memory, OrAuto{Bytes()}),
      single("train.threads", train.threads, Number<int>{0, 1024}),
      single("train.simd", config.simd, Name()),
      single("train.log_every", train.log_every, Count{0, kMostIterations}),
      single("train.checkpoint_every", config.checkpoint_every, OrAuto{Count{0, kMostIterations}}),
      single("train.holdout", config.holdout, Number<double>{0, 1}),
      single("train.copies", config.trains_on_copies, Flag()),
      single("train.tolerance", train.tolerance, Number<double>{0, 1}),
      single("train.initial_state", config.initial_state, Path()),
      single("train.update", config.update, Path()),
      single("train.fade", config.fade, Number<double>{0, 0.99}),

      single("output.dir", config.output.dir, Path()),
      single("output.doc_topics", config.output.doc_topics, Choice<ShareLayout>{kShareLayoutNames}),
      single("output.state", config.output.state, Flag()),
      single("output.report", config.output.report, Flag()),
      single("output.excerpts", source.keeps_text, Flag()),
  };
}

}  // namespace ldatrain::lda
