#include "bench/kit/report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fstream>
#include <stdexcept>
#include <utility>

namespace ldatrain::kit {

Report::Report(std::filesystem::path folder) : folder_(std::move(folder)) {
  std::filesystem::create_directories(folder_);
  for (const auto& file : {page(), log(), runs(), alias(), profile()})
    std::filesystem::remove(file);
  append("# ldatrain on a GPU\n");
  paragraph(
      "`log.txt` has every command and its output. If this page does not end with a verdict, the "
      "check was cut short.");
}

void Report::append(std::string_view text) const {
  std::ofstream file(page(), std::ios::app);
  if (!(file << text).flush()) throw std::runtime_error("cannot write " + page().string());
  fmt::print(stderr, "{}", text);
}

void Report::paragraph(std::string_view text) const { append(fmt::format("\n{}\n", text)); }

void Report::table(const std::vector<std::string>& headings) const {
  std::vector<std::string> alignments(headings.size(), "--:");
  alignments.front() = "---";
  append("\n");
  row(headings);
  row(alignments);
}

void Report::row(const std::vector<std::string>& cells) const {
  append(fmt::format("| {} |\n", fmt::join(cells, " | ")));
}

void Report::begin_step(int number, std::string_view title) {
  step_ = number;
  paragraph(fmt::format("## {}. {}", number, title));
}

void Report::note(std::string_view text) {
  notes_.push_back(fmt::format("- Note, step {}: {}.", step_, text));
  paragraph(fmt::format("Note: {}.", text));
}

void Report::fail(std::string_view reason) {
  failures_.push_back(fmt::format("- **Failed**, step {}: {}.", step_, reason));
  paragraph(fmt::format("**Failed**: {}.", reason));
}

void Report::conclude(double seconds) const {
  paragraph("## Verdict");
  for (const auto* list : {&notes_, &failures_}) {
    if (!list->empty()) paragraph(fmt::format("{}", fmt::join(*list, "\n")));
  }
  paragraph(
      fmt::format("**The check {}** in {:.0f} s.", has_failed() ? "failed" : "passed", seconds));
}

}  // namespace ldatrain::kit
