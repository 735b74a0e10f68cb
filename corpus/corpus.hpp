#pragma once

// What load() returns: Corpus and Notes. They are defined in base/, since every folder uses them.
#include "corpus/base/documents.hpp"
