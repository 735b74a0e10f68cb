#include "lda/config/yaml_text.hpp"

#include <yaml-cpp/eventhandler.h>

#include <sstream>

#include "corpus/base/strings.hpp"
#include "corpus/bytes/line_reader.hpp"

namespace ldatrain::lda {
namespace {

/// Stops the parser at the limits. yaml-cpp finds empty documents without end after a stray comma.
class YamlLimits final : public YAML::EventHandler {
 public:
  void OnDocumentStart(const YAML::Mark& mark) override {
    if (++documents_ > kLimit)
      throw YAML::ParserException(mark, "a stray comma, or over 64 documents");
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/,
                       YAML::anchor_t /*anchor*/, YAML::EmitterStyle::value /*style*/) override {
    descend(mark);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t /*anchor*/,
                  YAML::EmitterStyle::value /*style*/) override {
    descend(mark);
  }
  void OnSequenceEnd() override { --depth_; }
  void OnMapEnd() override { --depth_; }
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& /*mark*/, YAML::anchor_t /*anchor*/) override {}
  void OnAlias(const YAML::Mark& /*mark*/, YAML::anchor_t /*anchor*/) override {}
  void OnScalar(const YAML::Mark& /*mark*/, const std::string& /*tag*/, YAML::anchor_t /*anchor*/,
                const std::string& /*value*/) override {}

 private:
  static constexpr int kLimit = 64;

  void descend(const YAML::Mark& mark) {
    if (++depth_ > kLimit) throw YAML::ParserException(mark, "nested deeper than the limit of 64");
  }

  int documents_ = 0;
  int depth_ = 0;
};

}  // namespace

std::string read_yaml_text(const std::filesystem::path& path) {
  corpus::LineReader lines(path);
  std::string text;
  for (std::string_view line; lines.next(line);) {
    if (text.size() + line.size() > kMaxConfigBytes) {
      lines.fail(
          "the config is over the limit of 4 MiB; if this is the corpus, give it to --input");
    }
    const std::string_view indent = line.substr(0, line.find_first_not_of(" \t"));
    const std::string_view content = corpus::trim(line);
    const bool is_comment = content.empty() || content.starts_with('#');
    if (!is_comment && indent.find('\t') != std::string_view::npos) {
      lines.fail("YAML does not allow a tab here; indent with spaces");
    }
    if (!is_comment &&
        (content.starts_with("\u00a0") || line.find(":\u00a0") != std::string_view::npos)) {
      lines.fail("a no-break space, as copying from a web page leaves; type the line again");
    }
    (text += content.empty() ? content : line) += '\n';
  }
  return text;
}

std::vector<YAML::Node> parse_yaml(const std::string& text) {
  std::istringstream stream(text);
  YAML::Parser parser(stream);
  for (YamlLimits limits; parser.HandleNextDocument(limits);) {
  }
  return YAML::LoadAll(text);
}

}  // namespace ldatrain::lda
