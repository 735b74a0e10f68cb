#pragma once

#include <filesystem>
#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "lda/config/config.hpp"

namespace ldatrain::lda {

/// A value as the user wrote it.
struct Setting {
  std::vector<std::string> items;
  std::filesystem::path base;  ///< What its paths are relative to.
};

/// Its message says what the value must be.
class BadValue : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// One key, bound to its field of a Config.
struct Key {
  std::string_view name;
  std::function<void(const Setting&)> set;
  std::function<std::vector<std::string>()> get;  ///< Empty: there is nothing to write.
  bool takes_list = false;
  bool takes_groups = false;  ///< A map or list of lists, which becomes items "name: a, b".
};

/// All keys, section by section. They refer to `config`.
std::vector<Key> keys_of(Config& config);

}  // namespace ldatrain::lda
