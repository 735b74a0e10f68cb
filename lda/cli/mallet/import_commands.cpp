#include <algorithm>
#include <iterator>
#include <utility>

#include "corpus/base/error.hpp"
#include "corpus/base/log.hpp"
#include "corpus/base/strings.hpp"
#include "corpus/text/languages.hpp"
#include "lda/base/threads.hpp"
#include "lda/cli/mallet/commands.hpp"
#include "lda/cli/mallet/outputs.hpp"
#include "lda/mallet/files.hpp"
#include "lda/mallet/listings.hpp"
#include "lda/mallet/pruning.hpp"
#include "lda/mallet/readers.hpp"

namespace ldatrain::mallet {
namespace {

using enum Takes;

std::vector<std::string> lines_of(const std::vector<std::string>& files) {
  std::vector<std::string> lines;
  for (const std::string& file : files)
    std::ranges::move(read_list(file), std::back_inserter(lines));
  return lines;
}

void add_words_of(const std::vector<std::string>& files, std::vector<std::string>& words) {
  for (const std::string& line : lines_of(files)) {
    for (std::string_view rest = line; !rest.empty();) words.emplace_back(corpus::take_field(rest));
  }
}

std::vector<std::string> stop_list(const Flags& flags, std::string_view file_flag) {
  std::vector<std::string> words;
  add_words_of(flags.list(file_flag), words);
  if (flags.is_given(file_flag) || !flags.is_on("remove-stopwords")) return words;
  return corpus::stopwords_of(corpus::languages().front());
}

/// From the flags that import-file and import-dir share.
Pipe text_pipe(const Flags& flags) {
  Pipe pipe;
  if (flags.is_on("keep-sequence")) pipe.layout = Layout::kSequence;
  if (flags.is_on("keep-sequence-bigrams")) pipe.layout = Layout::kBigrams;
  pipe.token_pattern = flags.text("token-regex");
  pipe.preserves_case = flags.is_on("preserve-case");
  pipe.stopwords = stop_list(flags, "stoplist-file");
  if (flags.is_given("stoplist-file") || flags.is_on("remove-stopwords")) {
    add_words_of(flags.list("extra-stopwords"), pipe.stopwords);
  } else if (flags.is_given("extra-stopwords")) {
    logger().warn("as in MALLET, --extra-stopwords does nothing without --remove-stopwords");
  }
  pipe.stop_patterns = lines_of(flags.list("stop-pattern-file"));
  pipe.replacements = lines_of(flags.list("replacement-files"));
  pipe.deletions = lines_of(flags.list("deletion-files"));
  return pipe;
}

/// The earlier file's pipe takes the place of `pipe`, and its words keep their numbers.
Instances earlier_or(const Flags& flags, Pipe pipe) {
  const char* flag =
      flags.is_given("use-pipe-from") ? "use-pipe-from" : "use-pipe-from-without-rewrite";
  if (!flags.is_given(flag)) return {std::move(pipe)};
  Instances earlier = read_instances(flags.text(flag)).instances;
  if ((earlier.pipe.splitter == Splitter::kSvmlight) != (pipe.splitter == Splitter::kSvmlight))
    flags.refuse(flag, "a file that was imported from the same kind of input");
  return {std::move(earlier.pipe), {std::move(earlier.corpus.vocabulary), {}, {0}, {}}};
}

LineLayout line_layout(const Flags& flags) {
  return {flags.text("line-regex"), static_cast<int>(flags.whole("name", 0)),
          static_cast<int>(flags.whole("label", 0)), static_cast<int>(flags.whole("data", 1))};
}

std::vector<std::string> all_inputs(const Flags& flags) {
  flags.required("input");
  std::vector<std::string> files;
  for (const char* name : {"input", "config", "stoplist", "stoplist-file", "extra-stopwords",
                           "stop-pattern-file", "replacement-files", "deletion-files"}) {
    std::ranges::move(flags.list(name), std::back_inserter(files));
  }
  return files;
}

void store(const Instances& instances, const Flags& flags, lda::OutputFile& file) {
  const Corpus& corpus = instances.corpus;
  if (flags.is_given("print-output") && flags.is_on("print-output")) {
    lda::OutputFile out("-");
    list_instances(out, instances, true);
  }
  write_instances(file, instances);
  logger().info("imported {} documents, with {} words and {} {}", corpus.documents(),
                corpus.vocabulary.size(), corpus.tokens(),
                instances.is_vector() ? "entries" : "tokens");
  if (corpus.tokens() == 0)
    logger().warn(
        "no document has a token; check the input, and the patterns for lines and tokens");
}

template <class Read>
void import_with(const Flags& flags, Pipe pipe, const Read& read) {
  Outputs outputs(all_inputs(flags));
  lda::OutputFile& file = outputs.open("output", flags.required("output"));
  const Instances earlier = earlier_or(flags, std::move(pipe));
  Importer importer(earlier.pipe, earlier.corpus.vocabulary, lda::resolve_threads(0));
  read(importer);
  store(std::move(importer).finish(), flags, file);
  outputs.commit();
}

void import_file(const Flags& flags) {
  import_with(flags, text_pipe(flags), [&](Importer& importer) {
    read_lines(flags.text("input"), flags.text("encoding"), line_layout(flags), importer);
  });
}

void import_dir(const Flags& flags) {
  Pipe pipe = text_pipe(flags);
  pipe.skips_header = flags.is_on("skip-header");
  pipe.skips_html = flags.is_on("skip-html");
  pipe.is_binary = flags.is_on("binary-features");
  pipe.gram_sizes.clear();
  const std::string sizes = flags.required("gram-sizes");
  for (std::string_view rest = sizes; !rest.empty();) {
    const auto size = corpus::parse_number<std::uint8_t>(corpus::take_until(rest, ',')).value_or(0);
    if (size == 0) flags.refuse("gram-sizes", "numbers from 1 to 255, as in 1,2");
    pipe.gram_sizes.push_back(size);
  }
  import_with(flags, std::move(pipe), [&](Importer& importer) {
    read_folders(flags.list("input"), flags.text("encoding"), importer);
  });
}

void import_svmlight(const Flags& flags) {
  Outputs outputs(all_inputs(flags));
  const std::vector<std::string> inputs = flags.list("input");
  const std::vector<std::string> names = flags.list("output");
  flags.required("output");
  if (names.size() != inputs.size()) flags.refuse("output", "one file for each of --input");
  Instances earlier = earlier_or(flags, {.splitter = Splitter::kSvmlight});
  std::vector<Instances> all;
  for (const std::string& input : inputs) {
    Importer importer(earlier.pipe, earlier.corpus.vocabulary, 1);
    read_svmlight(input, flags.text("encoding"), importer);
    earlier.corpus.vocabulary = all.emplace_back(std::move(importer).finish()).corpus.vocabulary;
  }
  for (std::size_t i = 0; i < all.size(); ++i) {
    all[i].corpus.vocabulary = earlier.corpus.vocabulary;
    store(all[i], flags, outputs.open("output", names[i]));
  }
  outputs.commit();
}

void bulk_load(const Flags& flags) {
  Outputs outputs(all_inputs(flags));
  lda::OutputFile& file = outputs.open("output", flags.required("output"));
  const WordLimits limits{.min_count = static_cast<double>(flags.whole("prune-count", 0)),
                          .max_document_proportion = flags.real("prune-doc-frequency", 0, 1)};
  Importer importer({.layout = flags.is_on("keep-sequence") ? Layout::kSequence : Layout::kVector,
                     .splitter = Splitter::kBulk,
                     .token_pattern = std::string(kWhitespaceTokenPattern),
                     .preserves_case = flags.is_on("preserve-case"),
                     .stopwords = stop_list(flags, "stoplist")},
                    {}, lda::resolve_threads(0));
  read_lines(flags.text("input"), "", line_layout(flags), importer);
  Instances instances = std::move(importer).finish();
  if (limits != WordLimits()) {
    // Text that is imported later with this pipe loses the same words.
    Instances kept = prune(instances, limits);
    std::vector<std::string> wanted = kept.corpus.vocabulary;
    std::ranges::sort(wanted);
    for (const std::string& word : instances.corpus.vocabulary) {
      if (!std::ranges::binary_search(wanted, word)) kept.pipe.stopwords.push_back(word);
    }
    instances = std::move(kept);
  }
  store(instances, flags, file);
  outputs.commit();
}

std::vector<Flag> joined(std::initializer_list<std::vector<Flag>> groups) {
  std::vector<Flag> all;
  for (const std::vector<Flag>& group : groups) all.insert(all.end(), group.begin(), group.end());
  return all;
}

}  // namespace

std::vector<Command> import_commands() {
  const std::vector<Flag> fields = {
      {"name", kValue, "1", "The group of --line-regex that has the name; 0 for none"},
      {"label", kValue, "2", "The group that has the label; 0 for none"},
      {"data", kValue, "3", "The group that has the text"}};
  const std::vector<Flag> tokens = {
      {"keep-sequence", kSwitch, "false", "Keep the tokens in order, and not just their counts"},
      {"preserve-case", kSwitch, "false", "Keep capital letters"},
      {"remove-stopwords", kSwitch, "false", "Drop the words of ldatrain's English stop list"}};
  const std::vector<Flag> any = {
      {"use-pipe-from", kValue, "", "Take the preprocessing and the word numbers of this import"},
      {"use-pipe-from-without-rewrite", kValue, "", "The same; neither rewrites that file"},
      {"encoding", kValue, "", "The encoding of the input; without it, UTF-8 or what is detected"},
      {"print-output", kSwitch, "false", "Print the documents as they were imported"}};
  const std::vector<Flag> text = {
      {"output", kValue, "text.vectors", "The file of instances; - is standard output"},
      {"token-regex", kValue, kDefaultTokenPattern, "The pattern of a token"},
      {"keep-sequence-bigrams", kSwitch, "false",
       "Keep runs of ASCII letters in order, and note which were neighbours"},
      {"stoplist-file", kValue, "", "Drop this file's words in place of the English list"},
      {"extra-stopwords", kValue, "", "Add this file's words to the stop list"},
      {"stop-pattern-file", kValue, "", "Drop the tokens that match a line of this file"},
      {"replacement-files", kValues, "", "Lines 'a b', to make a_b of that, or 'a b<tab>c'"},
      {"deletion-files", kValues, "", "Lines of words to delete, after the replacements"}};
  return {
      {"import-file", "Import a file that has a document on each line",
       joined({{{"input", kValue, "", "The file; - is standard input"},
                {"line-regex", kValue, kDefaultLinePattern, "The pattern of a line"},
                {"label-as-features", kSwitch, "false", "Has no effect: topics use no labels"}},
               fields,
               text,
               tokens,
               any}),
       import_file},
      {"import-dir", "Import folders that have a document in each file",
       joined({{{"input", kValues, "", "The folders"},
                {"skip-header", kSwitch, "false", "Drop all that comes before a blank line"},
                {"skip-html", kSwitch, "false", "Drop HTML's markup"},
                {"binary-features", kSwitch, "false", "Without --keep-sequence, count a word once"},
                {"gram-sizes", kValue, "1", "The sizes of n-grams to make, as in 1,2"},
                {"save-text-in-source", kNothing, "false", "a document's source is its path"},
                {"string-pipe", kNothing, "", "it is Java code"},
                {"token-pipe", kNothing, "", "it is Java code"},
                {"fv-pipe", kNothing, "", "it is Java code"}},
               text,
               tokens,
               any}),
       import_dir},
      {"import-svmlight", "Import files of lines 'label word:value word:value ...'",
       joined({{{"input", kValues, "", "The files"},
                {"output", kValues, "", "A file of instances for each of them"}},
               any}),
       import_svmlight},
      {"bulk-load", "Import lines 'name<tab>label<tab>text', and prune the vocabulary",
       joined({{{"input", kValue, "", "The file; - is standard input"},
                {"output", kValue, "mallet.data", "The file of instances"},
                {"line-regex", kValue, R"(^([^\t]*)\t([^\t]*)\t(.*))", "The pattern of a line"},
                {"stoplist", kValue, "", "Drop this file's words in place of the English list"},
                {"prune-count", kValue, "0", "Keep the words that occur at least this often"},
                {"prune-doc-frequency", kValue, "1.0",
                 "Keep the words that are in at most this proportion of the documents"}},
               fields,
               tokens}),
       bulk_load}};
}

}  // namespace ldatrain::mallet
