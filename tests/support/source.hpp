#pragma once

#include <spdlog/sinks/ostream_sink.h>

#include <array>
#include <memory>
#include <sstream>
#include <string>
#include <vector>

#include "corpus/base/log.hpp"
#include "corpus/load.hpp"
#include "corpus/sources/inputs.hpp"
#include "tests/support/files.hpp"

namespace ldatrain::testing {

/// A test that reads files of its own through `source`, and sees the log.
class WithSource : public WithFiles {
 protected:
  void SetUp() override {
    source.keep_notes = true;
    set_logger(std::make_shared<spdlog::logger>(
        "test", std::make_shared<spdlog::sinks::ostream_sink_mt>(log)));
  }
  void TearDown() override {
    set_logger(nullptr);
    WithFiles::TearDown();
  }

  corpus::TrainingCorpus load_path(const std::filesystem::path& path) {
    source.paths = {path};
    corpus::WordRules rules;
    rules.detect_markup = true;
    return corpus::load(source, rules, {}, 1);
  }

  /// Each document as "id: word word".
  std::vector<std::string> documents_at(const std::filesystem::path& path) {
    const corpus::Corpus corpus = load_path(path).corpus;
    std::vector<std::string> all;
    for (std::size_t d = 0; d < corpus.documents(); ++d) {
      all.push_back(corpus.ids[d] + ":");
      for (const corpus::WordId word : corpus.document(d))
        all.back() += " " + corpus.vocabulary[word];
    }
    return all;
  }

  /// The documents of `bytes` when they come through a pipe.
  std::vector<std::string> documents_piped(const std::string& bytes) {
    std::array<int, 2> ends{};
    EXPECT_EQ(pipe(ends.data()), 0);
    EXPECT_EQ(::write(ends[1], bytes.data(), bytes.size()), std::ssize(bytes));
    close(ends[1]);
    std::vector<std::string> all = documents_at("/dev/fd/" + std::to_string(ends[0]));
    close(ends[0]);
    return all;
  }

  /// The lines that a reader gets from the file.
  std::string lines_of(const std::string& name, std::string_view bytes) {
    source.paths = {write(name, bytes)};
    return corpus::open_input(corpus::list_inputs(source).front(), source).lines.sample();
  }

  std::string refusal_of(const std::string& name, std::string_view bytes) {
    return refusal([&] { load_path(write(name, bytes)); });
  }

  corpus::Source source;
  std::ostringstream log;
};

}  // namespace ldatrain::testing
