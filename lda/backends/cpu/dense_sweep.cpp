// Each lane of the vectors sweeps a piece of its own. So no draw waits for the one before it, and
// no sum goes across a vector.
#include "lda/backends/cpu/dense_sweep.hpp"

#include <algorithm>
#include <array>

#include "corpus/base/parallel.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "lda/backends/cpu/dense_sweep.cpp"
#include <hwy/foreach_target.h>

#include "alias/cpu/draw-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ldatrain::lda::cpu::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
namespace draws = alias::cpu::HWY_NAMESPACE;

/// Only the wide vectors of x86 are made of 128-bit blocks that load_blocks() can fill.
constexpr hn::CappedTag<std::uint32_t, HWY_ARCH_X86 ? kMostDenseLanes : 4> kLaneBits;
constexpr hn::RebindToSigned<decltype(kLaneBits)> kLaneInts;
constexpr hn::RebindToFloat<decltype(kLaneBits)> kLaneFloats;
constexpr std::size_t kLanes = hn::MaxLanes(kLaneBits);
using LaneBits = hn::Vec<decltype(kLaneBits)>;
using LaneFloats = hn::Vec<decltype(kLaneFloats)>;

template <class T>
using EachLane = std::array<T, kLanes>;
template <class T>
using EachTopic = std::array<EachLane<T>, kMostDenseTopics>;

/// Quarter i of the result is the block at `offset` in `rows[4 * i]`.
template <class D>
HWY_INLINE hn::Vec<D> load_blocks(D d, const RoundedCount* const* rows, std::size_t offset) {
  if constexpr (hn::MaxLanes(D()) <= 4) {
    return hn::LoadU(d, reinterpret_cast<const std::uint32_t*>(*rows + offset));
  } else {
#if HWY_TARGET <= HWY_AVX2 && HWY_ARCH_X86
    const hn::Half<D> half;
    return hn::Combine(d, load_blocks(half, rows + hn::MaxLanes(half), offset),
                       load_blocks(half, rows, offset));
#endif
  }
}

/// Calls `visit(pairs)` for each pair of topics in a block. Lane i has the two counts of `rows[i]`.
template <class Visit>
HWY_INLINE void for_each_pair(const EachLane<const RoundedCount*>& rows, std::size_t offset,
                              const Visit& visit) {
  static_assert(kDenseBlock == 8);
#if HWY_TARGET == HWY_SCALAR
  for (std::size_t k = offset; k < offset + kDenseBlock; k += 2)
    visit(hn::Set(kLaneBits, rows[0][k] | (std::uint32_t{rows[0][k + 1]} << 16)));
#else
  const auto d = kLaneBits;
  const hn::Repartition<std::uint64_t, decltype(d)> wide;
  const LaneBits a = load_blocks(d, rows.data(), offset);
  const LaneBits b = load_blocks(d, rows.data() + 1, offset);
  const LaneBits c = load_blocks(d, rows.data() + 2, offset);
  const LaneBits e = load_blocks(d, rows.data() + 3, offset);
  const auto visit_both = [&](LaneBits first, LaneBits second) HWY_ATTR {
    const auto x = hn::BitCast(wide, first);
    const auto y = hn::BitCast(wide, second);
    visit(hn::BitCast(d, hn::InterleaveLower(wide, x, y)));
    visit(hn::BitCast(d, hn::InterleaveUpper(wide, x, y)));
  };
  visit_both(hn::InterleaveLower(d, a, b), hn::InterleaveLower(d, c, e));
  visit_both(hn::InterleaveUpper(d, a, b), hn::InterleaveUpper(d, c, e));
#endif
}

/// Up to kLanes pieces, which are swept in step.
class alignas(64) PieceGroup {  // NOLINT(cppcoreguidelines-pro-type-member-init): load() fills it
 public:
  HWY_INLINE explicit PieceGroup(const DenseBatch& batch)
      : batch_(batch), stride_(dense_stride(batch.topics)) {
    std::copy_n(batch.inverse_mass.begin(), stride_, inverse_mass_.begin());
    std::copy_n(batch.least.begin(), stride_, least_.begin());
  }

  HWY_INLINE void sweep(std::span<const Piece> pieces, MoveList& moves) {
    load(pieces);
    for (std::uint32_t done = 0; !pieces.empty(); done += kRun) {
      for (std::size_t lane = 0; lane < pieces.size(); ++lane)
        start_run(lane, done, std::min(pieces[lane].size - done, kRun));
      sweep_run(pieces, done);
      for (std::size_t lane = 0; lane < pieces.size(); ++lane)
        end_run(lane, done, std::min(pieces[lane].size - done, kRun), moves);
      while (!pieces.empty() && pieces.back().size <= done + kRun)
        pieces = pieces.first(pieces.size() - 1);
    }
  }

 private:
  /// A piece's tokens are copied in runs of this many, so that all lanes' lie together.
  static constexpr std::uint32_t kRun = 32;

  HWY_INLINE void load(std::span<const Piece> pieces) {
    const Corpus& corpus = batch_.corpus;
    // An idle lane weighs some row, and nothing reads its result.
    rows_.fill(batch_.word_topic);
    low_keys_.fill(0);
    high_keys_.fill(0);
    for (std::size_t lane = 0; lane < pieces.size(); ++lane) {
      const auto [d, begin, size] = pieces[lane];
      words_[lane] = corpus.document(d).data() + begin;
      topics_[lane] = of_document(corpus, batch_.token_topics, d).data() + begin;
      __builtin_prefetch(words_[lane]);
      __builtin_prefetch(topics_[lane]);
      const Random random = batch_.random.fork(corpus.first_document + d);
      low_keys_[lane] = random.low_key() + (begin * Random::kStride);
      high_keys_[lane] = random.high_key();
    }
    for (std::size_t k = 0; k < stride_; ++k)
      hn::Store(hn::Zero(kLaneInts), kLaneInts, counts_[k].data());
    for (std::size_t lane = 0; lane < pieces.size(); ++lane) {
      if (const std::int32_t* kept = kept_[lane] = batch_.kept.of(pieces[lane].document)) {
        for (std::size_t k = 0; k < stride_; ++k) counts_[k][lane] = kept[k];
        continue;
      }
#pragma GCC unroll 4
      for (const Topic k : std::span(topics_[lane], pieces[lane].size)) ++counts_[k][lane];
    }
    // The documents' own rows wait where the coefficients will be.
    const bool has_rows = batch_.alpha_rows.values != nullptr;
    for (std::size_t lane = 0; has_rows && lane < kLanes; ++lane) {
      const float* own = batch_.alpha_rows.of(
          corpus.first_document + pieces[std::min(lane, pieces.size() - 1)].document, nullptr);
      for (std::size_t k = 0; k < stride_; ++k) coefficients_[k][lane] = own[k];
    }
    for (std::size_t k = 0; k < stride_; ++k) {
      const auto count = hn::ConvertTo(kLaneFloats, hn::Load(kLaneInts, counts_[k].data()));
      const auto alpha = has_rows ? hn::Load(kLaneFloats, coefficients_[k].data())
                                  : hn::Set(kLaneFloats, batch_.alpha[k]);
      hn::Store(hn::Mul(hn::Add(count, alpha), hn::Set(kLaneFloats, inverse_mass_[k])), kLaneFloats,
                coefficients_[k].data());
    }
  }

  HWY_INLINE void start_run(std::size_t lane, std::uint32_t done, std::uint32_t size) {
    if (size == kRun) {
      // A copy of a fixed size takes a few instructions.
      std::copy_n(words_[lane] + done, kRun, run_words_[lane].begin());
      std::copy_n(topics_[lane] + done, kRun, run_topics_[lane].begin());
      __builtin_prefetch(words_[lane] + done + kRun + (kRun / 2));
      __builtin_prefetch(words_[lane] + done + kRun + kRun);
    } else {
      std::copy_n(words_[lane] + done, size, run_words_[lane].begin());
      std::copy_n(topics_[lane] + done, size, run_topics_[lane].begin());
    }
  }

  HWY_INLINE void end_run(std::size_t lane, std::uint32_t done, std::uint32_t size,
                          MoveList& moves) {
    Topic* topics = topics_[lane] + done;
    const std::span<const Move> made =
        moves.add_changes({run_words_[lane].data(), size}, topics, run_topics_[lane].data());
    if (std::int32_t* kept = kept_[lane]) {
      for (const Move move : made) {
        --kept[move.from];
        ++kept[move.to];
      }
    }
    size == kRun ? std::copy_n(run_topics_[lane].begin(), kRun, topics)
                 : std::copy_n(run_topics_[lane].begin(), size, topics);
  }

  HWY_INLINE void sweep_run(std::span<const Piece> pieces, std::uint32_t done) {
    const RoundedCount* const matrix = batch_.word_topic;
    const float* const own_factors = batch_.own_factors.data();
    const std::size_t stride = stride_;
    std::size_t busy = pieces.size();
    for (std::uint32_t i = 0; i < kRun && busy > 0; ++i) {
      for (std::size_t lane = 0; lane < busy; ++lane) {
        const std::size_t own = run_topics_[lane][i];
        const RoundedCount* row = rows_[lane] = matrix + (run_words_[lane][i] * stride);
        const float plain = plain_[lane] =
            without_token(coefficients_[own][lane], inverse_mass_[own], least_[own]);
        coefficients_[own][lane] = plain * own_factors[row[own]];
      }
      fetch_rows(busy, i + 1);
      draw(done + i);
      for (std::size_t lane = 0; lane < busy; ++lane) {
        const auto drawn = static_cast<std::size_t>(drawn_[lane]);
        coefficients_[run_topics_[lane][i]][lane] = plain_[lane];
        coefficients_[drawn][lane] += inverse_mass_[drawn];
        run_topics_[lane][i] = static_cast<Topic>(drawn);
      }
      // The sizes do not rise, so the pieces that end here are the last.
      while (busy > 0 && pieces[busy - 1].size == done + i + 1) --busy;
    }
  }

  HWY_INLINE void fetch_rows(std::size_t busy, std::uint32_t i) const {
    constexpr std::size_t kPerLine = 64 / sizeof(RoundedCount);
    for (std::size_t lane = 0; lane < busy; ++lane) {
      const RoundedCount* row = batch_.word_topic + (run_words_[lane][i % kRun] * stride_);
      for (std::size_t k = 0; k < stride_; k += kPerLine) __builtin_prefetch(row + k);
      __builtin_prefetch(row + stride_ - 1);
    }
  }

  /// Fills the running sums, and returns the totals.
  HWY_INLINE LaneFloats weigh() {
    const auto beta = hn::Set(kLaneFloats, batch_.beta);
    auto end = hn::Zero(kLaneFloats);
    for (std::size_t first = 0; first < stride_; first += kDenseBlock) {
      auto sum = hn::Zero(kLaneFloats);
      std::size_t j = 0;
      const auto add = [&](LaneBits count) HWY_ATTR {
        const auto weight = hn::Mul(hn::Add(hn::BitCast(kLaneFloats, count), beta),
                                    hn::Load(kLaneFloats, coefficients_[first + j].data()));
        sum = j == 0 ? weight : hn::Add(sum, weight);
        // No search within a block reads its last sum, so the block's end takes that place.
        if (j == kDenseBlock - 1) sum = end = hn::Add(end, sum);
        hn::Store(sum, kLaneFloats, running_[first + j++].data());
      };
      for_each_pair(rows_, first, [&](LaneBits pairs) HWY_ATTR {
        add(hn::ShiftLeft<16>(pairs));
        add(hn::And(pairs, hn::Set(kLaneBits, 0xffff0000)));
      });
    }
    return end;
  }

  /// Draws each piece's token i.
  HWY_INLINE void draw(std::uint32_t i) {
    const LaneBits bits = draws::mix_bits(
        kLaneBits,
        hn::Add(hn::Load(kLaneBits, low_keys_.data()), hn::Set(kLaneBits, i * Random::kStride)),
        hn::Load(kLaneBits, high_keys_.data()));
    const LaneFloats point = hn::Mul(weigh(), draws::unit_floats(kLaneBits, bits));
    const auto running = [&](std::size_t k)
                             HWY_ATTR { return hn::Load(kLaneFloats, running_[k].data()); };
    // Parameters hold the chosen block's sums, since no array can hold ARM's scalable vectors.
    const auto search = [&](auto... sums) HWY_ATTR {
      auto start = hn::Zero(kLaneFloats);
      auto topic = hn::Zero(kLaneInts);
      for (std::size_t first = kDenseBlock; first < stride_; first += kDenseBlock) {
        const auto is_passed = hn::Le(running(first - 1), point);
        start = hn::IfThenElse(is_passed, running(first - 1), start);
        topic = hn::IfThenElse(hn::RebindMask(kLaneInts, is_passed),
                               hn::Set(kLaneInts, static_cast<std::int32_t>(first)), topic);
        std::size_t k = first;
        ((sums = hn::IfThenElse(is_passed, running(k++), sums)), ...);
      }
      const LaneFloats place = hn::Sub(point, start);
      ((topic = hn::Sub(topic,
                        hn::BitCast(kLaneInts, hn::VecFromMask(kLaneFloats, hn::Le(sums, place))))),
       ...);
      return hn::Min(topic, hn::Set(kLaneInts, static_cast<std::int32_t>(batch_.topics - 1)));
    };
    hn::Store(
        search(running(0), running(1), running(2), running(3), running(4), running(5), running(6)),
        kLaneInts, drawn_.data());
  }

  EachTopic<float> coefficients_;
  EachTopic<float> running_;  ///< Sums of the weights, within each block.
  EachTopic<std::int32_t> counts_;
  EachLane<std::int32_t> drawn_;
  EachLane<std::uint32_t> low_keys_;
  EachLane<std::uint32_t> high_keys_;
  EachLane<float> plain_;  ///< The coefficient of the token's own topic, without own_factor().
  EachLane<const RoundedCount*> rows_;
  EachLane<std::array<WordId, kRun>> run_words_{};
  EachLane<std::array<Topic, kRun>> run_topics_;
  EachLane<const WordId*> words_;
  EachLane<Topic*> topics_;
  EachLane<std::int32_t*> kept_;
  // As copies, these two need no register for their addresses.
  std::array<float, kMostDenseTopics> inverse_mass_;
  std::array<float, kMostDenseTopics> least_;
  const DenseBatch& batch_;
  std::size_t stride_;
};

HWY_FLATTEN void sweep_pieces(const DenseBatch& batch, std::span<const Piece> pieces,
                              MoveList& moves) {
  PieceGroup group(batch);
  for (std::size_t first = 0; first < pieces.size(); first += kLanes)
    group.sweep(pieces.subspan(first, std::min(kLanes, pieces.size() - first)), moves);
}

}  // namespace
}  // namespace ldatrain::lda::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ldatrain::lda::cpu {

HWY_EXPORT(sweep_pieces);

void sweep_dense(const DenseBatch& batch, std::span<const Piece> pieces, MoveList& moves) {
  HWY_DYNAMIC_DISPATCH(sweep_pieces)(batch, pieces, moves);
}

KeptCounts::KeptCounts(const Corpus& corpus, std::span<const Topic> token_topics,
                       std::uint32_t topics, Batching batching, int threads)
    : stride_(dense_stride(topics)), rows_(corpus.documents(), kNone) {
  std::vector<std::size_t> documents;
  for (std::size_t d = 0; d < corpus.documents(); ++d) {
    if (batching.pieces_of(corpus.document(d).size()) < 2) continue;
    rows_[d] = static_cast<std::uint32_t>(documents.size());
    documents.push_back(d);
  }
  counts_.resize(documents.size() * stride_);
  corpus::parallel_runs(documents.size(), 16, threads, [&](std::size_t begin, std::size_t end) {
    for (std::size_t row = begin; row < end; ++row) {
      for (const Topic k : of_document(corpus, token_topics, documents[row]))
        ++counts_[(row * stride_) + k];
    }
  });
}

DenseBatch::DenseBatch(const Corpus& documents, std::span<Topic> topics_of_tokens,
                       KeptCounts& kept_counts, const RoundedCount* matrix, const Priors& priors,
                       Random stream)
    : corpus(documents),
      token_topics(topics_of_tokens),
      kept(kept_counts),
      word_topic(matrix),
      topics(static_cast<std::uint32_t>(priors.alpha.size())),
      beta(static_cast<float>(priors.beta)),
      random(stream),
      own_factors(rounded(kMaxGroupTokens) + 1) {
  for (std::uint32_t k = 0; k < topics; ++k) alpha[k] = static_cast<float>(priors.alpha[k]);
  for (std::size_t count = rounded(1); count < own_factors.size(); ++count)
    own_factors[count] = own_factor(static_cast<RoundedCount>(count), beta);
}

void DenseBatch::set_totals(std::span<const std::uint64_t> topic_totals, float beta_sum) {
  for (std::uint32_t k = 0; k < topics; ++k) {
    inverse_mass[k] = lda::inverse_mass(topic_totals[k], beta_sum);
    least[k] = alpha[k] * inverse_mass[k];
  }
}

}  // namespace ldatrain::lda::cpu
#endif
