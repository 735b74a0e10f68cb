#pragma once

#include <cstdint>
#include <vector>

#include "corpus/formats/fields/json_values.hpp"

namespace ldatrain::corpus {

/// The ways in which one JSON object holds a whole table.
enum class JsonFrame : std::uint8_t {
  kNone,
  kSplit,    ///< {"columns": ["text"], "index": [0, 1], "data": [["a"], ["b"]]}
  kColumns,  ///< {"text": {"0": "a", "1": "b"}}
  kLists,    ///< {"text": ["a", "b"], "year": [2001, 2002]}
  kKeyed,    ///< {"d1": {"text": "a"}, "d2": {"text": "b"}}, or {"d1": "a", "d2": "b"}
  kGroups,   ///< {"train": [{"text": "a"}], "test": [{"text": "b"}]}
};

JsonFrame frame_of(JsonValue value);

/// The records of an object that is laid out as `frame`.
std::vector<JsonRecord> frame_records(JsonValue object, JsonFrame frame);

/// An object as it is. A string or a list of tokens is the field "text", and the items of any
/// other array are numbered from 1.
JsonRecord record_of(JsonValue value);

}  // namespace ldatrain::corpus
