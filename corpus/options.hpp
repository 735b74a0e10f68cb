#pragma once

// The options of load(). Each is defined in the folder that acts on it.
#include "corpus/formats/source.hpp"
#include "corpus/text/word_rules.hpp"
#include "corpus/vocabulary/pruning.hpp"
