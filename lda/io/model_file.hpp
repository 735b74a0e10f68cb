#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "lda/model/model.hpp"

/// The format of model.lda, which docs/internals/formats.md describes.
namespace ldatrain::lda {

inline constexpr std::string_view kModelFileName = "model.lda";

std::string encode_model(const Model& model);

/// Throws InputError, naming `name`, unless `bytes` are a whole and consistent model.
Model decode_model(std::string_view bytes, const std::string& name);

/// `path` is a model file, or the output folder that holds one.
Model load_model(std::filesystem::path path);

}  // namespace ldatrain::lda
