#include "lda/io/state_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <zlib.h>

#include <new>

#include "lda/io/blocks.hpp"

namespace ldatrain::lda {
namespace {

/// Appends `text` as one gzip member. Readers of gzip take consecutive members as one stream.
void append_compressed(std::string& text, std::string& out) {
  z_stream stream{};
  if (deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY) !=
      Z_OK) {
    throw std::bad_alloc();
  }
  const std::size_t start = out.size();
  stream.avail_out = static_cast<uInt>(deflateBound(&stream, text.size()));
  out.resize(start + stream.avail_out);
  stream.next_in = reinterpret_cast<Bytef*>(text.data());
  stream.avail_in = static_cast<uInt>(text.size());
  stream.next_out = reinterpret_cast<Bytef*>(&out[start]);
  deflate(&stream, Z_FINISH);  // cannot fail with deflateBound's room
  out.resize(start + stream.total_out);
  deflateEnd(&stream);
  text.clear();
}

void append_number(std::string& text, std::uint64_t number) {
  const fmt::format_int digits(number);
  text.append(digits.data(), digits.size());
}

}  // namespace

void write_state(const ByteSink& file, const Corpus& corpus, std::span<const Topic> topics,
                 const Priors& priors, int threads) {
  write_state(
      file, corpus, topics,
      StateText{fmt::to_string(fmt::join(priors.alpha, " ")), fmt::format("{}", priors.beta)},
      threads);
}

void write_state(const ByteSink& file, const Corpus& corpus, std::span<const Topic> topics,
                 const StateText& text, int threads) {
  std::string header = fmt::format(
      "#doc source pos typeindex type topic\n#alpha : {}\n#beta : {}\n", text.alpha, text.beta);
  std::string packed;
  append_compressed(header, packed);
  if (corpus.team->is_leader()) file.write(packed);

  std::vector<std::string> middles(corpus.vocabulary.size());
  for (std::size_t w = 0; w < middles.size(); ++w)
    middles[w] = fmt::format(" {} {} ", w, corpus.vocabulary[w]);
  constexpr std::uint64_t kBlockTokens = std::uint64_t{1} << 16;
  constexpr std::size_t kMemberBytes = std::size_t{1} << 22;
  const auto format = [&](Range range, std::size_t, std::string& out) {
    std::string lines;
    for (std::size_t d = range.begin; d < range.end; ++d) {
      const std::string start = fmt::format("{} {} ", corpus.first_document + d,
                                            text.sources.empty() ? "NA" : text.sources[d]);
      const std::span<const WordId> words = corpus.document(d);
      for (std::size_t i = 0; i < words.size(); ++i) {
        append_number(lines += start, i);
        append_number(lines += middles[words[i]], topics[corpus.offsets[d] + i]);
        lines += '\n';
        if (lines.size() > kMemberBytes) append_compressed(lines, out);
      }
    }
    append_compressed(lines, out);
    out.shrink_to_fit();  // compressing needed room for all of the text
  };
  write_blocks(file, split_by_work(corpus.offsets, kBlockTokens, 1), threads, format);
}

}  // namespace ldatrain::lda
