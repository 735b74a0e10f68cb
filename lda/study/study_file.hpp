#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "lda/io/binary.hpp"
#include "lda/io/file_names.hpp"
#include "lda/io/output_file.hpp"
#include "lda/model/study.hpp"

/// The format of study.bin, which has what a folder needs beside its model to stand alone.
/// docs/internals/formats.md has the layout.
namespace ldatrain::lda {

/// `model` is the bytes of the model.lda that it belongs to. In a team, all call it, and only the
/// leader's `sink` and `model` count.
void write_study(const ByteSink& sink, const Study& study, std::string_view model, int threads);

/// Adds the settings and the waiting words to `study`, and with `is_whole` the documents and their
/// columns. Throws InputError if the file is damaged, or is of another model than the folder's.
void read_study(const std::filesystem::path& folder, bool is_whole, Study& study);

/// The part without the documents, as a pickle has it.
std::string encode_record(const Study& study);
void decode_record(std::string_view bytes, const std::string& name, Study& study);

}  // namespace ldatrain::lda
