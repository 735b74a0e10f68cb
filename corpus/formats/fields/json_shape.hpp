#pragma once

#include <span>
#include <string>
#include <vector>

#include "corpus/formats/fields/field_request.hpp"
#include "corpus/formats/fields/json_frames.hpp"

namespace ldatrain::corpus {

/// Where the records are in each top-level value of a JSON file, or in each item of its array.
struct JsonShape {
  std::string path;  ///< Dotted, through objects and arrays. Empty for the value itself.
  JsonFrame frame = JsonFrame::kNone;
  std::string doubt = {};  ///< Why the user should check it.
  std::string error = {};  ///< If set, the path that the user named is not there.
};

/// Judges from the first `values`. `is_sole` says that the file is just one object.
JsonShape find_shape(std::span<const JsonValue> values, bool is_sole, const FieldRequest& request);

/// The records of one value, in order. None if it lacks the path, as an empty page may.
std::vector<JsonRecord> records_in(JsonValue value, const JsonShape& shape);

}  // namespace ldatrain::corpus
