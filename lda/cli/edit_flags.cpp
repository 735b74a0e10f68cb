#include "lda/cli/edit_flags.hpp"

#include <fmt/format.h>

#include "corpus/base/error.hpp"
#include "corpus/base/strings.hpp"
#include "lda/findings/names_file.hpp"
#include "lda/study/stored_study.hpp"

namespace ldatrain::cli {

lda::Edits read_edits(const std::filesystem::path& folder, const std::filesystem::path& file,
                      std::span<const std::string> names, std::span<const std::string> merges) {
  using corpus::InputError;
  if (file.empty() && names.empty() && merges.empty())
    throw InputError("there is nothing to edit; pass --name, --names or --merge");
  const auto take_topic = [](std::string_view& rest, char end) {
    return corpus::parse_number<std::uint64_t>(corpus::trim(corpus::take_until(rest, end)));
  };
  lda::Edits edits;
  if (!file.empty()) lda::read_topic_names(file, lda::load_stored_model(folder).topics(), edits);
  for (const std::string& given : names) {
    std::string_view rest = given;
    const auto topic = take_topic(rest, '=');
    if (!topic || given.find('=') == std::string::npos) {
      throw InputError(
          fmt::format("--name is {}, but must be a topic's number and its name, as in 3=Sport",
                      corpus::in_quotes(given)));
    }
    edits.names.emplace_back(*topic, corpus::trim(rest));
  }
  for (const std::string& given : merges) {
    std::vector<std::uint64_t>& group = edits.merges.emplace_back();
    for (std::string_view rest = given; !rest.empty();) {
      const auto topic = take_topic(rest, ',');
      if (!topic) {
        throw InputError(fmt::format("--merge is {}, but must be topics' numbers, as in 3,7",
                                     corpus::in_quotes(given)));
      }
      group.push_back(*topic);
    }
  }
  return edits;
}

}  // namespace ldatrain::cli
