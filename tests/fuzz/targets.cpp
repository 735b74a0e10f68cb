#include "tests/fuzz/targets.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <span>
#include <stdexcept>

#include "corpus/formats/format_table.hpp"
#include "corpus/load.hpp"
#include "corpus/text/word_lists.hpp"
#include "lda/config/config.hpp"
#include "lda/config/seed_words.hpp"
#include "lda/io/binary.hpp"
#include "lda/io/checkpoint_file.hpp"
#include "lda/io/model_file.hpp"
#include "lda/io/shares_reader.hpp"
#include "lda/io/state_reader.hpp"
#include "lda/report/dates.hpp"

namespace ldatrain::fuzz {
namespace {

using namespace std::string_literals;
using corpus::Format;
using Seeds = std::vector<std::string>;

void check(bool condition, const char* claim) {
  if (!condition) throw std::logic_error("not so: "s + claim);
}

/// A file in memory, since the readers take paths.
class MemoryFile {
 public:
  explicit MemoryFile(std::string_view bytes) : descriptor_(memfd_create("fuzz", 0)) {
    check(write(descriptor_, bytes.data(), bytes.size()) == std::ssize(bytes),
          "the file is written");
  }
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile() { close(descriptor_); }

  std::filesystem::path path() const { return "/proc/self/fd/" + std::to_string(descriptor_); }

 private:
  int descriptor_;
};

/// The first byte of an input picks the settings.
unsigned take_choice(std::string_view& bytes) {
  if (bytes.empty()) return 0;
  const auto choice = static_cast<std::uint8_t>(bytes.front());
  bytes.remove_prefix(1);
  return choice;
}

void check_corpus(const corpus::Corpus& corpus) {
  check(corpus.ids.size() == corpus.documents(), "each document has an id");
  check(std::ranges::is_sorted(corpus.offsets) && corpus.offsets.back() == corpus.tokens(),
        "the offsets span the tokens");
  check(std::ranges::max(corpus.words) < corpus.vocabulary.size(),
        "each word is in the vocabulary");
}

void load_bytes(std::string_view bytes, corpus::Source source,
                const corpus::WordRules& rules = {}) {
  const MemoryFile file(bytes);
  source.paths = {file.path()};
  source.keep_notes = true;
  const corpus::TrainingCorpus loaded = corpus::load(source, rules, {}, 1);
  check_corpus(loaded.corpus);
  for (const corpus::Column& column : loaded.notes.columns) {
    check(column.values.size() == loaded.corpus.documents(),
          "a column has a value for each document");
  }
  if (corpus::is_counted(source.format) || loaded.notes.excerpts.empty()) return;
  check(corpus::load_with_vocabulary(source, loaded.rules, loaded.corpus.vocabulary, 1) ==
            loaded.corpus,
        "inference reads text as training did");
}

void run_tables(std::string_view bytes) {
  const unsigned choice = take_choice(bytes);
  corpus::Source source;
  source.format = (choice & 1) != 0 ? Format::kTsv : Format::kCsv;
  if ((choice & 2) != 0) source.text_fields = {"2", "title"};
  if ((choice & 4) != 0) source.id_field = "1";
  if ((choice & 8) != 0) source.header = (choice & 16) != 0;
  if ((choice & 32) != 0) source.separator = ' ';
  if ((choice & 64) != 0) source.quote = '\0';
  load_bytes(bytes, source);
}

Seeds table_seeds() {
  return {"\0id,year,text\r\n1,1990,\"red, \"\"fox\"\"\"\r\n2,,\"blue\njay\"\r\n"s,
          "\0Title\n\n'a';'the red fox'\n;\n'b';'a blue jay'\n"s,
          "\7id\tbody\ttitle\n1\t\"red\" fox\towl\n"};
}

void run_json(std::string_view bytes) {
  corpus::Source source;
  source.format = (take_choice(bytes) & 1) != 0 ? Format::kJson : Format::kJsonl;
  load_bytes(bytes, source);
}

Seeds json_seeds() {
  return {R"(0{"id": 1, "text": "caf\u00e9 \ud83d", "year": 1.5e3})"
          "\n"
          R"({"text": ["red", null], "a": {}})",
          R"(1[{"post": "red \" } fox",)"
          "\n"
          R"("ok": true}, "jay"])"};
}

void run_counts(std::string_view bytes) {
  constexpr std::array kChoices = {Format::kAuto, Format::kUci, Format::kLdac, Format::kSvmlight,
                                   Format::kMm};
  const unsigned choice = take_choice(bytes);
  const MemoryFile vocabulary("red\nfox\njay\n");
  corpus::Source source;
  source.format = kChoices[(choice / 2) % kChoices.size()];
  if ((choice & 1) != 0) source.vocabulary = vocabulary.path();
  load_bytes(bytes, source);
}

Seeds count_seeds() {
  Seeds seeds;
  for (const std::string text :
       {"2\n3\n2\n2 3 1\n1 1 2.0\n", "2 0:1 2:3\n0\n", "# zero-based\n-1 qid:2 1:1 2:2e0 # a\n",
        "%%MatrixMarket matrix coordinate real general\n%\n3 2 1\n3 2 1\n",
        "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n2 1\n"}) {
    seeds.insert(seeds.end(), {'\0' + text, '\1' + text});
  }
  return seeds;
}

/// Decompression, encodings, the detection of formats, markup, and all the rules for words.
void run_text(std::string_view bytes) {
  constexpr std::array kChoices = {Format::kAuto, Format::kDir, Format::kMallet, Format::kGibbsLda};
  const unsigned choice = take_choice(bytes);
  corpus::Source source;
  source.format = kChoices[choice & 3];
  source.max_expansion = 1;
  corpus::WordRules rules;
  rules.stopwords = {"the", "l'"};
  rules.strip = (choice & 4) != 0;
  rules.find_phrases = (choice & 8) != 0;
  rules.lowercase = (choice & 16) == 0;
  if ((choice & 32) != 0) rules.tokenizer = corpus::TokenizerKind::kWhitespace;
  if ((choice & 64) != 0) rules.stem = "en";
  // Detection costs as much as many runs without it.
  if (choice == 0xcc) rules.stem = "auto";
  load_bytes(bytes, source, rules);
}

Seeds text_seeds() {
  return {
      "\0Red fox's den\r\n\r\nl’homme Straße 我们在北京 ภาษาไทย\n"s,
      "L<p a='b'>caf&eacute; &#x66;ox</p><!-- c --><script>d</script> http://e.f/g h@i.jk",
      "\xccthe red fox, red foxes, red fox, red fox, red fox",
      "\0\xff\xfen\0\xe9\0\n\0"s,
      "\0caf\xe9 \x93na\xefve\x94\r"s,
      "\0\xf1\xe5\xe3\xee\xe4\xed\xff \xf3\xf2\xf0\xee\xec"s,
      "\2a en red fox\nb\tde\tjay\n",
      "\0032\nred fox\njay\n",
  };
}

void run_config(std::string_view bytes) {
  const unsigned choice = take_choice(bytes) % 5;
  // Reading a config opens the file of seed words that it names, so it may name no other folder.
  if (choice < 2 && bytes.find("seed_words") != std::string_view::npos &&
      bytes.find_first_of("/\\~") != std::string_view::npos)
    return;
  const MemoryFile file(bytes);
  lda::Config config;
  if (choice == 0) lda::apply_file(config, file.path());
  if (choice == 1) lda::apply_assignment(config, bytes);
  if (choice == 2) config.seeds = lda::read_seed_groups(file.path());
  if (choice == 3) corpus::read_vocabulary(file.path());
  if (choice == 4) {
    config.rules.stopwords = corpus::read_stopwords(file.path());
    corpus::tidy_stopwords(config.rules);
  }
  if (!config.seeds.empty()) lda::to_yaml(config);
}

Seeds config_seeds() {
  return {
      '\0' + lda::to_yaml({}),
      "\0model:\n  topics: [5, 9]\n  seed_words: {a: &x [b, c], d: *x}\n---\ntrain: {device_memory: 1.5GiB}\n"s,
      "\1model.seed_words=[[a, b], 'c: d e']",
      "\1corpus.text_field=[a, 2]",
      "\2# mine\nsport: goal, team\n",
      "\3red\r\ncafe\u0301\nnew york\n",
      "\4the, of # and\nl’\n"};
}

/// Makes the last 8 of the first `size` bytes the checksum of those before them.
std::string with_checksum(std::string_view bytes, std::uint64_t size) {
  std::string mended(bytes);
  if (size < sizeof(lda::Checksum) || size > bytes.size()) return mended;
  const lda::Checksum sum = lda::checksum_of(bytes.substr(0, size - sizeof(lda::Checksum)));
  std::memcpy(&mended[size - sizeof sum], &sum, sizeof sum);
  return mended;
}

void run_model(std::string_view bytes) {
  const lda::Model model = lda::decode_model(with_checksum(bytes, bytes.size()), "model");
  check(lda::decode_model(lda::encode_model(model), "again") == model,
        "a model is written as read");
  lda::summarize_topics(model, 3);
  const std::vector<std::string> texts = {"the new york red fox"};
  corpus::Source source;
  source.texts = &texts;
  corpus::load_with_vocabulary(source, model.rules, model.vocabulary, 1);
}

Seeds model_seeds() {
  lda::Model model;
  model.rules.stopwords = {"the"};
  model.rules.stem = "en";
  model.rules.phrases = {"new york"};
  model.vocabulary = {"red", "new_york"};
  model.priors = {{0.25, 2}, 0.01};
  model.word_topic = {{0, 2, 3}, {0, 1, 1}, {7, 1, 5}};
  model.topic_names = {"a"};
  lda::Model averaged = model;
  averaged.mean = {{{0, 2, 3}, {0, 1, 1}, {13, 3, 10}}, 2};
  return {lda::encode_model(model), lda::encode_model(averaged)};
}

/// Only the head's checksum is mended: that of the tokens is checked last.
void run_checkpoint(std::string_view bytes) {
  constexpr std::size_t kHeadLengthAt = 12;
  std::string_view length = bytes.substr(std::min(kHeadLengthAt, bytes.size()));
  const MemoryFile file(with_checksum(bytes, corpus::unpack<std::uint64_t>(length)));
  lda::CheckpointReader reader(file.path());
  reader.read_tokens(corpus::Team::alone(), 0, reader.tokens());
}

corpus::Corpus small_corpus() { return {{"red", "fox"}, {"1", "2"}, {0, 2, 3}, {0, 1, 1}}; }

Seeds checkpoint_seeds() {
  const corpus::Corpus corpus = small_corpus();
  Seeds seeds;
  for (const std::uint32_t topics : {2, 257}) {
    lda::TrainOptions options;
    options.topics = topics;
    options.threads = 1;
    lda::Trainer trainer(corpus, options);
    const lda::IterationReport report = trainer.step();
    std::string& seed = seeds.emplace_back();
    const lda::ByteSink sink([&](std::string_view bytes) { seed += bytes; });
    lda::write_checkpoint(sink, {{"a"}, {"b"}, 0}, {report}, trainer);
  }
  return seeds;
}

void run_state(std::string_view bytes) {
  const MemoryFile file(bytes);
  const lda::StoredState state = lda::read_state(file.path());
  check_corpus(state.corpus);
  for (const lda::Token token : lda::match_state(state, small_corpus(), 1)) {
    check(token.fits(state.priors.alpha.size()), "each topic has an alpha");
  }
}

Seeds state_seeds() {
  return {
      "#doc source pos typeindex type topic\n#alpha : 0.1 0.2\n#beta : 0.01\n"
      "0 NA 0 0 red 1\n0 NA 1 1 fox 0\n1 a b.txt 0 1 fox 1\n4 NA 0 2 new york 0\n"};
}

/// doc_topics.tsv, and the dates of the report's columns.
void run_results(std::string_view bytes) {
  const unsigned choice = take_choice(bytes);
  if (const auto date = lda::parse_date(bytes, (choice & 2) != 0)) {
    check(date->year >= 1000 && date->year < 2200 && date->month <= 12 && date->day <= 31,
          "a date is in range");
  }
  if ((choice & 4) != 0) return;
  const MemoryFile file(bytes);
  const lda::Priors priors{{0.5, 0.5}, 0.01};
  const std::vector<std::uint64_t> offsets = {0, 3};
  const lda::DocumentTopics documents = lda::read_document_topics(
      file.path(), priors, std::span(offsets).first((choice & 1) != 0 ? 2 : 0), false,
      (choice & 2) != 0 ? 16 : 1);
  std::vector<double> shares(2);
  for (std::size_t d = 0; d < documents.documents(); ++d) {
    documents.shares(d, priors, shares);
    check(std::isfinite(shares[0] + shares[1]), "the shares are finite");
  }
}

Seeds result_seeds() {
  return {"0id\ttopic_0\ttopic_1\na\t0.875\t0.125\n", "1id\ttopics\n'=a\\x09\t1:0.625 0:0.375\n",
          "41990-03-12T08:00", "612.3.1990", "412 March 1990"};
}

}  // namespace

std::vector<Target> targets() {
  return {{"tables", run_tables, table_seeds},
          {"json", run_json, json_seeds},
          {"counts", run_counts, count_seeds},
          {"text", run_text, text_seeds},
          {"config", run_config, config_seeds},
          {"model", run_model, model_seeds},
          {"checkpoint", run_checkpoint, checkpoint_seeds},
          {"state", run_state, state_seeds},
          {"results", run_results, result_seeds}};
}

}  // namespace ldatrain::fuzz
