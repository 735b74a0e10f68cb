#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace ldatrain::corpus {

/// The processes that share a corpus, each with a run of its documents, in order of rank. This
/// class itself is one process alone.
///
/// Every member must make the same calls in the same order, from the thread that made the team. A
/// call throws if another member has failed.
class Team {
 public:
  Team() = default;
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  virtual ~Team() = default;

  static const Team& alone() {
    static const Team team;
    return team;
  }

  virtual std::size_t rank() const { return 0; }
  virtual std::size_t size() const { return 1; }
  /// The rank among the members that run on the same machine.
  virtual std::size_t local_rank() const { return rank(); }
  /// The leader alone logs and writes files.
  bool is_leader() const { return rank() == 0; }

  /// Sends member r `to_each[r]`, and returns what each member sent here.
  virtual std::vector<std::string> exchange(std::vector<std::string> to_each) const {
    return to_each;
  }
  /// Every member's `own`, by rank.
  virtual std::vector<std::string> gather(std::string_view own) const { return {std::string(own)}; }
  /// Replaces each value by its sum over all members, modulo 2^64.
  virtual void sum(std::span<std::uint64_t> /*values*/) const {}
  /// The same, over the members of lower rank.
  virtual void sum_before(std::span<std::uint64_t> values) const { std::ranges::fill(values, 0); }

  std::uint64_t total(std::uint64_t value) const {
    sum({&value, 1});
    return value;
  }
};

/// Appends a number, a plain struct, or a string or array of them, to a message between members.
template <class T>
void pack(std::string& message, const T& value) {
  if constexpr (requires { value.data(); }) {
    static_assert(std::is_trivially_copyable_v<typename T::value_type>);
    pack(message, std::uint64_t{value.size()});
    message.append(reinterpret_cast<const char*>(value.data()), value.size() * sizeof value[0]);
  } else {
    static_assert(std::is_trivially_copyable_v<T>);
    message.append(reinterpret_cast<const char*>(&value), sizeof value);
  }
}

/// Takes what pack() appended off the front of a message. An array comes as a string or a vector.
template <class T>
T unpack(std::string_view& message) {
  T value{};
  if constexpr (requires { value.resize(0); }) {
    value.resize(unpack<std::uint64_t>(message));
    message.remove_prefix(
        message.copy(reinterpret_cast<char*>(value.data()), value.size() * sizeof value[0]));
  } else {
    message.remove_prefix(message.copy(reinterpret_cast<char*>(&value), sizeof value));
  }
  return value;
}

}  // namespace ldatrain::corpus
