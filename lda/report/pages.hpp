#pragma once

#include <string>
#include <string_view>

/// The files of page/, which the build puts together, around their data.
namespace ldatrain::lda {

/// That of ldatrain.
std::string_view version();

std::string report_html(std::string_view json);
std::string comparison_html(std::string_view json);

}  // namespace ldatrain::lda
