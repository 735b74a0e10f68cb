#include "lda/mallet/files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "corpus/base/error.hpp"
#include "corpus/base/memory.hpp"
#include "corpus/bytes/byte_stream.hpp"
#include "lda/io/binary.hpp"
#include "lda/io/model_file.hpp"

namespace ldatrain::mallet {
namespace {

using lda::Decoder;
using lda::Encoder;

// The arrays that grow with the tokens follow the head as they are in memory, so that neither
// writing nor reading needs a second copy of them. The head has their sizes and checksums.
constexpr lda::BinaryFormat kInstancesFormat = {
    "LDAT-MAL", 1, "file of instances",
    "give the output of an import command or of --output-model, or import the text again"};

void refuse_java(std::string_view head, const std::string& name) {
  if (!head.starts_with("\xac\xed")) return;
  throw corpus::InputError(
      name +
      ": Java's MALLET wrote this file, and ldatrain-mallet has its own format. Import the text "
      "again with ldatrain-mallet. To keep a trained model, give its --output-state file to "
      "train-topics as --input-state, with --num-iterations 0");
}

/// These need not be UTF-8, as Decoder::strings() requires.
void read_names(Decoder& in, std::vector<std::string>& names) {
  for (auto left = in.number<std::uint64_t>(); left > 0; --left) in.array(names.emplace_back());
}

void write_pipe(Encoder& out, const Pipe& pipe) {
  out.number(pipe.layout);
  out.number(pipe.splitter);
  out.array(pipe.token_pattern);
  for (const bool flag : {pipe.preserves_case, pipe.skips_header, pipe.skips_html, pipe.is_binary})
    out.number(static_cast<std::uint8_t>(flag));
  out.array(pipe.gram_sizes);
  for (const auto* list :
       {&pipe.stopwords, &pipe.stop_patterns, &pipe.replacements, &pipe.deletions})
    out.strings(*list);
}

Pipe read_pipe(Decoder& in) {
  Pipe pipe;
  pipe.layout = in.number<Layout>();
  pipe.splitter = in.number<Splitter>();
  in.array(pipe.token_pattern);
  for (bool* flag : {&pipe.preserves_case, &pipe.skips_header, &pipe.skips_html, &pipe.is_binary})
    *flag = in.number<std::uint8_t>() != 0;
  in.array(pipe.gram_sizes);
  for (auto* list : {&pipe.stopwords, &pipe.stop_patterns, &pipe.replacements, &pipe.deletions})
    in.strings(*list);
  in.require(pipe.layout <= Layout::kBigrams && pipe.splitter <= Splitter::kSvmlight &&
                 std::ranges::count(pipe.gram_sizes, 0) == 0,
             "its preprocessing is unknown");
  return pipe;
}

/// Appends `count` elements, in steps, so that a damaged count takes no more memory than the file.
template <class Array>
void read_elements(corpus::ByteStream& file, const std::string& name, std::uint64_t count,
                   Array& values) {
  constexpr std::uint64_t kStep = std::uint64_t{1} << 20;
  constexpr std::size_t kSize = sizeof values[0];
  while (count > 0) {
    const std::uint64_t step = std::min(count, kStep);
    values.resize(values.size() + step);
    char* const place = reinterpret_cast<char*>(values.data() + values.size() - step);
    if (file.read({place, step * kSize}) != step * kSize)
      lda::refuse_damaged(kInstancesFormat, name, "it is cut short");
    count -= step;
  }
}

void check_consistency(const StoredInstances& stored, const Decoder& in) {
  const auto& [pipe, corpus, labels, sources, values, follows] = stored.instances;
  const auto all_if = [tokens = corpus.tokens()](bool condition) { return condition ? tokens : 0; };
  in.require(corpus.offsets.size() == corpus.ids.size() + 1 && corpus.offsets.front() == 0 &&
                 std::ranges::is_sorted(corpus.offsets) &&
                 corpus.offsets.back() == corpus.tokens() && labels.size() == corpus.ids.size() &&
                 (sources.empty() || sources.size() == labels.size()) &&
                 values.size() == all_if(pipe.layout == Layout::kVector) &&
                 follows.size() == all_if(pipe.layout == Layout::kBigrams),
             "its parts differ in size");
  in.require(corpus.words.empty() || std::ranges::max(corpus.words) < corpus.vocabulary.size(),
             "a word is out of range");
  in.require(std::ranges::all_of(values, [](double value) { return std::isfinite(value); }),
             "a value is not a number");
  const bool is_model = !stored.priors.alpha.empty();
  in.require(stored.topics.size() == all_if(is_model), "its topics do not match its tokens");
  in.require(!is_model || (stored.priors.are_valid() && values.empty() && corpus.tokens() > 0 &&
                           std::ranges::max(stored.topics) < stored.priors.alpha.size()),
             "a topic or a prior is out of range");
}

}  // namespace

void write_instances(const lda::ByteSink& file, const Instances& instances,
                     const lda::Priors& priors, std::span<const lda::Topic> topics) {
  const Corpus& corpus = instances.corpus;
  const auto arrays = {lda::bytes_of(corpus.words), lda::bytes_of(instances.values),
                       lda::bytes_of(instances.follows), lda::bytes_of(topics)};
  Encoder fields;
  write_pipe(fields, instances.pipe);
  for (const auto* list : {&corpus.vocabulary, &corpus.ids, &instances.labels, &instances.sources})
    fields.strings(*list);
  fields.array(corpus.offsets);
  fields.array(priors.alpha);
  fields.number(priors.beta);
  for (const std::string_view bytes : arrays) {
    fields.number<std::uint64_t>(bytes.size());
    fields.number(lda::checksum_of(bytes));
  }
  Encoder head(kInstancesFormat);
  head.array(fields.bytes);
  head.number(lda::checksum_of(head.bytes));
  file.write(head.bytes);
  for (const std::string_view bytes : arrays) file.write(bytes);
}

StoredInstances read_instances(const std::filesystem::path& path) {
  const std::string name = corpus::display_name(path);
  corpus::Lookahead file(corpus::open_file(path));
  refuse_java(file.head(), name);
  std::string head;
  if (file.head().starts_with(kInstancesFormat.magic)) {
    std::uint64_t size = 0;
    read_elements(file, name, kInstancesFormat.magic.size() + sizeof(std::uint32_t) + sizeof size,
                  head);
    head.copy(reinterpret_cast<char*>(&size), sizeof size, head.size() - sizeof size);
    read_elements(file, name, size, head);
    read_elements(file, name, sizeof(lda::Checksum), head);
  }
  Decoder in(kInstancesFormat, head, name);
  in.number<std::uint64_t>();
  StoredInstances stored{{read_pipe(in)}};
  Instances& instances = stored.instances;
  Corpus& corpus = instances.corpus;
  in.strings(corpus.vocabulary);
  for (auto* names : {&corpus.ids, &instances.labels, &instances.sources}) read_names(in, *names);
  in.array(corpus.offsets);
  in.array(stored.priors.alpha);
  stored.priors.beta = in.number<double>();
  std::error_code is_a_pipe;  // whose size is then the largest number
  const std::uint64_t file_size = std::filesystem::file_size(path, is_a_pipe);
  const auto read_array = [&](auto& values) {
    const auto bytes = in.number<std::uint64_t>();
    corpus::require_memory(bytes, "reading " + name, "use a larger machine");
    values.reserve(std::min(bytes, file_size) / sizeof values[0]);
    read_elements(file, name, bytes / sizeof values[0], values);
    in.require(in.number<lda::Checksum>() == lda::checksum_of(lda::bytes_of(values)),
               "its checksum does not match");
  };
  read_array(corpus.words);
  read_array(instances.values);
  read_array(instances.follows);
  read_array(stored.topics);
  in.require_end();
  in.require(file.peek().empty(), "it has bytes left over");
  check_consistency(stored, in);
  return stored;
}

lda::Model read_inferencer(const std::filesystem::path& path) {
  if (std::error_code absent; std::filesystem::is_regular_file(path, absent)) {
    const std::string name = corpus::display_name(path);
    corpus::Lookahead file(corpus::open_file(path));
    refuse_java(file.head(), name);
    if (file.head().starts_with(kInstancesFormat.magic)) {
      throw corpus::InputError(name +
                               ": this holds instances, or the model of --output-model; give the "
                               "file of --inferencer-filename or --evaluator-filename");
    }
  }
  return lda::load_model(path);
}

}  // namespace ldatrain::mallet
