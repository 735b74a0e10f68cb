#pragma once

#include <string_view>

#include "lda/io/output_file.hpp"
#include "lda/mallet/instances.hpp"

/// What the command info and the flag --print-output print.
namespace ldatrain::mallet {

void list_labels(const lda::ByteSink& out, const Instances& instances);
void list_words(const lda::ByteSink& out, const Instances& instances);
void list_word_counts(const lda::ByteSink& out, const Instances& instances);

/// `has_headings` gives the layout of --print-output, and else it is that of --print-instances.
void list_instances(const lda::ByteSink& out, const Instances& instances, bool has_headings);

/// `format` has three letters: all or sparse; binary or integer; number, word, combined or empty.
/// Throws InputError for any other.
void list_matrix(const lda::ByteSink& out, const Instances& instances, std::string_view format);

}  // namespace ldatrain::mallet
