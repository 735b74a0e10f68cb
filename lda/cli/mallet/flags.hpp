#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

/// MALLET's way of giving flags, which CLI11 cannot read: a switch may be followed by TRUE or
/// FALSE, and a --config file takes effect where it stands, between the other flags.
namespace ldatrain::mallet {

enum class Takes : std::uint8_t {
  kSwitch,
  kValue,
  kOptionalValue,  ///< Bare, it has its fallback.
  kValues,
  kNothing,  ///< MALLET has it, but here only its default is accepted.
};

struct Flag {
  std::string_view name;  ///< Without the dashes.
  Takes takes;
  std::string_view fallback;
  std::string_view help;  ///< For kNothing, why not, or what to do instead.
};

/// All that throws InputError names the flag, and the line of the config file that set it.
class Flags {
 public:
  Flags(std::string_view command, std::vector<Flag> known, std::span<const std::string> arguments);

  std::string help() const;

  bool is_given(std::string_view name) const { return given_.contains(name); }
  bool is_on(std::string_view name) const;
  std::string text(std::string_view name) const;
  /// Throws InputError if it is not given, and has no default.
  std::string required(std::string_view name) const;
  std::vector<std::string> list(std::string_view name) const;
  std::int64_t whole(std::string_view name, std::int64_t least,
                     std::int64_t most = kMostWhole) const;
  double real(std::string_view name, double least, double most) const;

  [[noreturn]] void refuse(std::string_view name, std::string_view expected) const;

 private:
  static constexpr std::int64_t kMostWhole = 2'147'483'647;

  struct Given {
    std::vector<std::string> values;
    std::string place;  ///< Empty, or "file:line: ".
  };

  const Flag& find(std::string_view name, std::string_view place) const;
  void set(const Flag& flag, Given given);
  void read_config(const std::filesystem::path& file);

  std::string command_;
  std::vector<Flag> known_;
  std::map<std::string_view, Given> given_;
};

}  // namespace ldatrain::mallet
