#include "lda/io/metrics_file.hpp"

#include <simdjson.h>

#include "corpus/bytes/line_reader.hpp"
#include "lda/io/json.hpp"

namespace ldatrain::lda {

std::string metrics_line(const IterationReport& report) {
  constexpr int kDecimals = 6;
  Json line = {{"iteration", report.iteration},
               {"seconds", with_decimals(report.seconds, kDecimals)},
               {"loglik_per_token", with_decimals(report.log_likelihood, kDecimals)}};
  if (report.perplexity) line["perplexity"] = with_decimals(report.perplexity, kDecimals);
  if (report.phase != TrainingPhase::kNone) line["phase"] = name_of(report.phase);
  // Scripts may match `"iteration": 10, ` as text, and the compact form has no spaces.
  std::string text;
  for (const char c : line.dump(0)) {
    if (c != '\n') text += c;
    if (c == ',') text += ' ';
  }
  return text + '\n';
}

std::vector<IterationReport> read_metrics(const std::filesystem::path& path) {
  std::vector<IterationReport> history;
  corpus::LineReader lines(path, "UTF-8");
  simdjson::dom::parser parser;
  for (std::string_view line; lines.next(line);) {
    const auto object = parser.parse(line.data(), line.size());
    const auto number = [&](std::string_view key) {
      double value = 0;
      return object[key].get(value) == simdjson::SUCCESS ? std::optional(value) : std::nullopt;
    };
    const double iteration = number("iteration").value_or(-1);
    if (iteration < 0 || iteration > UINT32_MAX)
      lines.fail("the line has no valid iteration number");
    std::string_view phase;
    if (object["phase"].get(phase) != simdjson::SUCCESS) phase = {};
    history.push_back({static_cast<std::uint32_t>(iteration), number("seconds").value_or(0),
                       number("loglik_per_token"), number("perplexity"), phase_named(phase)});
  }
  return history;
}

}  // namespace ldatrain::lda
