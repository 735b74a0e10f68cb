#pragma once

#include <pugixml.hpp>
#include <string>
#include <string_view>

#include "corpus/formats/office/package.hpp"

/// The text that a reader sees in a word processor's document, with a line for each paragraph.
/// Notes and text boxes count; deleted text, comments, field codes, headers and footers do not.
namespace ldatrain::corpus {

/// `main` is the part that holds the body.
std::string docx_text(const Package& package, std::string_view main);

std::string odt_text(const Package& package);

/// Appends the text inside an element of OpenDocument. Messages call the file `name`.
void append_odf_text(pugi::xml_node element, const std::string& name, std::string& text);

}  // namespace ldatrain::corpus
