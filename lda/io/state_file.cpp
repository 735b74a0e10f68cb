#include "lda/io/state_file.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>
#include <zlib.h>

#include <iterator>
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

}  // namespace

void write_state(const ByteSink& file, const Corpus& corpus, std::span<const Topic> topics,
                 const Priors& priors, int threads) {
  std::string header =
      fmt::format("#doc source pos typeindex type topic\n#alpha : {}\n#beta : {}\n",
                  fmt::join(priors.alpha, " "), priors.beta);
  std::string packed;
  append_compressed(header, packed);
  if (corpus.team->is_leader()) file.write(packed);

  constexpr std::uint64_t kBlockTokens = std::uint64_t{1} << 16;
  constexpr std::size_t kMemberBytes = std::size_t{1} << 22;
  write_blocks(file, split_by_work(corpus.offsets, kBlockTokens, 1), threads,
               [&](Range range, std::size_t, std::string& out) {
                 std::string text;
                 for (std::size_t d = range.begin; d < range.end; ++d) {
                   const std::span<const WordId> words = corpus.document(d);
                   for (std::size_t i = 0; i < words.size(); ++i) {
                     fmt::format_to(std::back_inserter(text), FMT_COMPILE("{} NA {} {} {} {}\n"),
                                    corpus.first_document + d, i, words[i],
                                    corpus.vocabulary[words[i]], topics[corpus.offsets[d] + i]);
                     if (text.size() > kMemberBytes) append_compressed(text, out);
                   }
                 }
                 append_compressed(text, out);
               });
}

}  // namespace ldatrain::lda
