#include "corpus/formats/fields/json_shape.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <map>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/formats/fields/field_names.hpp"
#include "corpus/formats/fields/json_posts.hpp"
#include "corpus/formats/fields/known_exports.hpp"
#include "corpus/formats/fields/prose.hpp"

namespace ldatrain::corpus {
namespace {

using JsonValues = std::vector<JsonValue>;

/// The shape is judged from this many values of each list.
constexpr std::size_t kJudgedValues = 50;

constexpr std::string_view kUsualListKeys =
    " articles children data docs documents edges entries features feed hits items list nodes"
    " posts records result results rows statuses submissions tweets value values ";

/// Calls `take` for the values at `path`. An array on the way stands for each of its items.
template <class Take>
void visit_path(JsonValue value, std::string_view path, const Take& take) {
  if (path.empty()) {
    take(value);
  } else if (value.is_array()) {
    for (const JsonValue item : items_of(value)) visit_path(item, path, take);
  } else if (const auto whole = value_at(value, path)) {
    take(*whole);
  } else if (const auto inner = value_at(value, take_until(path, '.')); inner && !path.empty()) {
    visit_path(*inner, path, take);
  }
}

bool has_path(std::span<const JsonValue> values, std::string_view path) {
  bool found = false;
  for (const JsonValue value : values) visit_path(value, path, [&](JsonValue) { found = true; });
  return found;
}

bool starts_with_object(JsonValue array) {
  const std::optional<JsonValue> first = first_item(array);
  return first && first->is_object();
}

/// Some of the values at `path`, or of their items.
JsonValues some_at(std::span<const JsonValue> values, std::string_view path) {
  JsonValues found;
  for (const JsonValue value : values) {
    visit_path(value, path, [&](JsonValue at) {
      const bool is_list = at.is_array() && (!path.empty() || starts_with_object(at));
      for (const JsonValue item : is_list ? items_of(at) : JsonValues{at}) {
        if (found.size() < kJudgedValues) found.push_back(item);
      }
    });
  }
  return found;
}

/// The words of prose in `value`, weighted by the names of their fields.
double prose_in(JsonValue value, const std::string& path, int depth) {
  if (value.is_string()) {
    const std::string_view text = string_of(value);
    const Prose prose = measure_prose({&text, 1});
    const double weight = name_weight(path);
    return prose.words < 2 && weight <= 1 ? 0 : weight * prose.words * prose.purity * prose.purity;
  }
  if (depth == kDeepestJsonField) return 0;
  double sum = 0;
  const JsonValues items = items_of(value);
  const auto members = members_of(value);
  const std::size_t size = items.size() + members.size();
  const std::size_t judged = std::min(size, value.is_array() ? kJudgedValues : 4 * kJudgedValues);
  for (std::size_t i = 0; i < judged; ++i) {
    const std::size_t at = i * size / judged;
    const std::string_view key = value.is_array() ? "" : members[at].first;
    sum += prose_in(value.is_array() ? items[at] : members[at].second,
                    join_path(path, key.substr(0, kLongestJsonKey)), depth + 1);
  }
  return judged == 0 ? 0 : sum * static_cast<double>(size) / static_cast<double>(judged);
}

/// What some objects have of their own, and which of their fields may be lists of records.
struct Outline {
  bool is_sole = false;
  double prose = 0;
  bool has_text = false;        ///< A string named as text, at the top.
  bool has_inner_text = false;  ///< Or in an object below.
  bool has_title = false;
  bool has_id = false;
  std::map<std::string, double> lists = {};  ///< Their prose, by path.

  void add(JsonValue object, const std::string& parent, int depth) {
    for (const auto& [key, value] : members_of(object)) {
      if (key.empty() || key.size() > kLongestJsonKey) continue;
      const std::string path = join_path(parent, key);
      if (is_list(key, value)) {
        // Users, comments and the like have a low weight by their path.
        lists[path] += prose_in(value, path, depth) / std::max(name_weight(path), 1.0);
      } else if (!value.is_object()) {
        add_own(path, value, depth);
      } else if (depth + 1 < kDeepestJsonField) {
        add(value, path, depth + 1);
      }
    }
  }

  bool is_list(std::string_view key, JsonValue value) const {
    if (starts_with_object(value)) return true;
    if (!is_sole && !is_listed(bare_name(key), kUsualListKeys)) return false;
    if (value.is_object()) return frame_of(value) != JsonFrame::kNone;
    return first_item(value) && !is_token_list(value);
  }

  void add_own(const std::string& path, JsonValue value, int depth) {
    prose += prose_in(value, path, depth);
    const double weight = name_weight(path);
    if (value.is_string() && weight >= kTextNameWeight)
      (depth == 0 ? has_text : has_inner_text) = true;
    if (depth > 0) return;
    has_title |= weight > 1 && prose_in(value, path, depth) > 0;
    has_id |= id_name_rank(path).has_value();
  }
};

bool has_id_field(JsonValue object) {
  return std::ranges::any_of(members_of(object), [](const auto& member) {
    return id_name_rank(member.first).has_value();
  });
}

/// The key of the one object that each of `values` holds, as Reddit's {"kind", "data"} does.
std::string envelope_key(std::span<const JsonValue> values) {
  std::string_view found;
  for (const JsonValue value : values) {
    auto members = members_of(value);
    std::erase_if(members, [](const auto& member) { return member.first == "kind"; });
    if (members.size() != 1 || !members[0].second.is_object()) return {};
    if (!found.empty() && found != members[0].first) return {};
    found = members[0].first;
  }
  // The name of {"content": {"rendered": ...}} is the best sign of the text.
  const bool names_text = name_weight(found) >= kTextNameWeight && bare_name(found) != "document";
  return found.size() > kLongestJsonKey || names_text ? "" : std::string(found);
}

class ShapeFinder {
 public:
  ShapeFinder(std::span<const JsonValue> values, bool is_sole, const FieldRequest& request)
      : values_(some_at(values, "")),
        is_sole_(is_sole),
        text_(request.named.text.empty() ? "" : request.named.text.front()) {}

  bool has(std::string_view path) const { return has_path(values_, path); }

  void enter(const std::string& path) {
    bool is_list = false;
    for (const JsonValue value : values_)
      visit_path(value, path, [&](JsonValue at) { is_list |= at.is_array(); });
    values_ = some_at(values_, path);
    is_sole_ = is_sole_ && !is_list;
    may_be_frame_ = !is_list;
    shape_.path = join_path(shape_.path, path);
  }

  /// Goes down to the records. Unless `may_enter_lists`, they are the values or in their envelopes.
  JsonShape finish(bool may_enter_lists) && {
    for (int depth = 0; depth < kDeepestJsonField && !values_.empty(); ++depth) {
      if (find_frame()) break;
      std::string next = has_named_text() ? "" : envelope_key(values_);
      const bool is_envelope = !next.empty();
      if (!is_envelope && may_enter_lists) next = list_to_enter();
      if (next.empty()) break;
      enter(next);
      if (is_envelope) may_be_frame_ = false;
    }
    return std::move(shape_);
  }

 private:
  /// In a file of one object, a path through an array names the text of many records.
  bool has_named_text() const {
    if (text_.empty() || values_.empty()) return false;
    if (!is_sole_) return has(text_);
    const std::optional<JsonValue> value = value_at(values_.front(), text_);
    return value && !value->is_object();
  }

  bool find_frame() {
    const JsonFrame frame = frame_of(values_.front());
    const bool is_record = frame == JsonFrame::kKeyed && has_named_text();
    if (frame == JsonFrame::kSplit || ((is_sole_ || may_be_frame_) && !is_record))
      shape_.frame = frame;
    return shape_.frame != JsonFrame::kNone;
  }

  /// Whether the values are documents, though they hold the list at `path`.
  bool are_records(const Outline& outline, const std::string& path, double prose) const {
    const JsonValues items = some_at(values_, path);
    const bool is_usual = is_listed(bare_name(path.substr(path.rfind('.') + 1)), kUsualListKeys);
    if (!text_.empty() && has_named_text() != has_path(items, text_)) return has_named_text();
    if (outline.has_text && !(is_sole_ && is_usual)) return true;
    if (outline.prose > prose) return true;
    if (is_usual) return false;
    if (outline.has_inner_text) return true;
    // The strings are the paragraphs of one document.
    if (!items.empty() && items.front().is_string()) return outline.has_title || outline.has_id;
    if (is_sole_) return false;
    return outline.has_title || (outline.has_id && std::ranges::none_of(items, has_id_field));
  }

  /// Empty if the values are the records.
  std::string list_to_enter() {
    Outline outline{.is_sole = is_sole_};
    for (const JsonValue value : values_) outline.add(value, "", 0);
    std::vector<std::pair<std::string, double>> lists(outline.lists.begin(), outline.lists.end());
    for (const SideLists& side : kSideLists) {
      if (!has(side.records)) continue;
      std::erase_if(lists, [&](const auto& list) { return list.first.starts_with(side.prefix); });
    }
    std::ranges::stable_sort(lists, [](auto& a, auto& b) { return a.second > b.second; });
    if (lists.size() > kJudgedValues) lists.resize(kJudgedValues);
    if (!text_.empty()) {
      std::ranges::stable_partition(
          lists, [&](const auto& list) { return has_path(some_at(values_, list.first), text_); });
    }
    if (lists.empty() || are_records(outline, lists[0].first, lists[0].second)) return {};
    if (lists.size() > 1 && lists[1].second * 3 > lists[0].second) {
      shape_.doubt = fmt::format(
          "the records are taken from {}, but {} has text too; set corpus.records to choose",
          in_quotes(join_path(shape_.path, lists[0].first)),
          in_quotes(join_path(shape_.path, lists[1].first)));
    }
    return lists[0].first;
  }

  JsonValues values_;
  bool is_sole_;
  std::string text_;
  bool may_be_frame_ = false;
  JsonShape shape_;
};

}  // namespace

JsonShape find_shape(std::span<const JsonValue> values, bool is_sole, const FieldRequest& request) {
  ShapeFinder finder(values, is_sole, request);
  const std::string& named = request.named.records;
  const std::string& path = named.empty() ? request.trained_on.records : named;
  if (path == ".") return {};
  if (!path.empty() && finder.has(path)) {
    finder.enter(path);
    return std::move(finder).finish(false);
  }
  JsonShape shape = std::move(finder).finish(true);
  if (!named.empty() && !values.empty()) {
    shape.error =
        fmt::format("nothing is at {}; {}", in_quotes(named),
                    shape.path.empty() ? "leave corpus.records unset"
                                       : "set corpus.records to " + in_quotes(shape.path));
  }
  return shape;
}

std::vector<JsonRecord> records_in(JsonValue value, const JsonShape& shape) {
  std::vector<JsonRecord> records;
  visit_path(value, shape.path, [&](JsonValue at) {
    if (shape.frame != JsonFrame::kNone) {
      std::ranges::move(frame_records(at, shape.frame), std::back_inserter(records));
    } else if (at.is_array() && (!shape.path.empty() || starts_with_object(at))) {
      for (const JsonValue item : items_of(at)) add_with_replies(item, records);
    } else if (!at.is_null() || shape.path.empty()) {
      add_with_replies(at, records);
    }
  });
  complete_posts(records, value);
  return records;
}

}  // namespace ldatrain::corpus
