#include <algorithm>
#include <array>

#include "lda/backends/cpu/passes.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "lda/backends/cpu/document_pass.cpp"
#include <hwy/foreach_target.h>

#include "lda/backends/cpu/accept-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ldatrain::lda::cpu::HWY_NAMESPACE {
namespace {

/// F(k) for a document.
class DocumentWeights {
 public:
  explicit DocumentWeights(const PassTables& tables) : alpha_(tables.alpha.data()) {}

  float unused(std::size_t k) const { return alpha_[k]; }
  float of(std::size_t k, std::uint32_t count) const { return as_float(count) + alpha_[k]; }
  Floats of(std::size_t k, Words counts) const {
    return hn::Add(as_floats(counts), hn::LoadU(kF32, alpha_ + k));
  }

 private:
  const float* alpha_;
};

HWY_INLINE void propose_from_document(const PassTables& tables, GroupStreams streams,
                                      Scratch& scratch, std::uint32_t size) {
  // The topics repeat past their end, so a vector of rotated tokens is one load.
  std::uint32_t* chosen = scratch.chosen.data();
  for (std::uint32_t i = 0; i < lanes(); ++i) chosen[size + i] = chosen[i];
  const std::array random = {streams.propose(0), streams.propose(1), streams.propose(2)};
  const std::array start = {streams.pool_start(0), streams.pool_start(1), streams.pool_start(2)};
  const std::array turn = {streams.rotation(0, size), streams.rotation(1, size),
                           streams.rotation(2, size)};
  const Words threshold = hn::Set(kU32, own_topic_threshold(size, tables.alpha_sum));
  const PoolView pool = tables.alpha_pool.view();
  Token* tokens = scratch.gathered.data();
  for (std::uint32_t i = 0; i < size; i += lanes()) {
    const auto draw = [&](std::size_t j) HWY_ATTR {
      const std::uint32_t other = std::min(i + turn[j], i + turn[j] - size);  // mod size
      return hn::IfThenElse(hn::Lt(random_bits(random[j], i), threshold),
                            hn::LoadU(kU32, chosen + other), load_topics(pool.at(start[j] + i)));
    };
    store_tokens(hn::LoadU(kU32, chosen + i), draw(0), draw(1), draw(2), tokens + i);
  }
}

template <class Position>
void pass_documents(const PassTables& tables, DocumentView<Position> view, Range documents,
                    Scratch& scratch) {
  Acceptor<DocumentWeights> acceptor(tables, scratch);
  std::uint64_t* totals = scratch.totals.data();
  for (std::size_t d = documents.begin; d < documents.end; ++d) {
    const auto size = static_cast<std::uint32_t>(view.offsets[d + 1] - view.offsets[d]);
    if (size == 0) continue;
    ensure_size(scratch.chosen, size + kMaxLanes);
    ensure_size(scratch.gathered, size + kMaxLanes);
    const Position* positions = view.positions + view.offsets[d];
    Token* gathered = scratch.gathered.data();
    for (std::size_t i = 0; i < size; ++i) {
      __builtin_prefetch(view.tokens + positions[i + kPrefetchDistance], 1);
      gathered[i] = view.tokens[positions[i]];
    }
    const GroupStreams streams{tables.document_stream.fork(view.first_document + d)};
    acceptor(gathered, size, streams);
    propose_from_document(tables, streams, scratch, size);
    for (std::size_t i = 0; i < size; ++i) {
      const Token token = gathered[i];
      view.tokens[positions[i]] = token;
      ++totals[token.topic];
    }
  }
}

HWY_FLATTEN void pass_documents_32(const PassTables& tables, DocumentView<std::uint32_t> view,
                                   Range documents, Scratch& scratch) {
  pass_documents(tables, view, documents, scratch);
}

HWY_FLATTEN void pass_documents_64(const PassTables& tables, DocumentView<std::uint64_t> view,
                                   Range documents, Scratch& scratch) {
  pass_documents(tables, view, documents, scratch);
}

}  // namespace
}  // namespace ldatrain::lda::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ldatrain::lda::cpu {

HWY_EXPORT(pass_documents_32);
HWY_EXPORT(pass_documents_64);

void document_pass(const PassTables& tables, DocumentView<std::uint32_t> view, Range documents,
                   Scratch& scratch) {
  HWY_DYNAMIC_DISPATCH(pass_documents_32)(tables, view, documents, scratch);
}

void document_pass(const PassTables& tables, DocumentView<std::uint64_t> view, Range documents,
                   Scratch& scratch) {
  HWY_DYNAMIC_DISPATCH(pass_documents_64)(tables, view, documents, scratch);
}

}  // namespace ldatrain::lda::cpu
#endif
