#pragma once

#include <string>
#include <string_view>

#include "lda/mallet/sample.hpp"

/// The files of --xml-topic-report and --xml-topic-phrase-report.
namespace ldatrain::mallet {

std::string topic_report(const Sample& sample, std::size_t words);
std::string topic_phrase_report(const Sample& sample, std::size_t words);

/// `text` as the content of an element, or of an attribute in double quotes.
std::string xml_text(std::string_view text);

}  // namespace ldatrain::mallet
