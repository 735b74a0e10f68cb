// Tokens, a vector at a time. Highway compiles this file once for each instruction set.
#if defined(LDATRAIN_LDA_CPU_VECTORS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef LDATRAIN_LDA_CPU_VECTORS_INL
#undef LDATRAIN_LDA_CPU_VECTORS_INL
#else
#define LDATRAIN_LDA_CPU_VECTORS_INL
#endif

#include <vector>

#include "alias/cpu/draw-inl.hpp"
#include "lda/cpu/passes.hpp"

HWY_BEFORE_NAMESPACE();
namespace ldatrain::lda::cpu::HWY_NAMESPACE {

using namespace alias::cpu::HWY_NAMESPACE;  // NOLINT(google-build-using-namespace)

inline constexpr U32 kU32;
inline constexpr I32 kI32;
inline constexpr F32 kF32;

HWY_INLINE std::uint32_t lanes() { return static_cast<std::uint32_t>(hn::Lanes(kU32)); }

template <class T>
void ensure_size(std::vector<T>& buffer, std::size_t size) {
  if (buffer.size() < size) buffer.resize(size + (size / 4));
}

/// table[topics], where `topic_of(lane)` reads the same topics from memory.
template <class TopicOf>
HWY_INLINE Floats look_up(const float* table, Words topics, const TopicOf& topic_of) {
  if constexpr (kGathersAreFast) return hn::GatherIndex(kF32, table, hn::BitCast(kI32, topics));
  return load_each(kF32, table, topic_of);
}

HWY_INLINE Words load_topics(const Topic* from) {
  return hn::PromoteTo(kU32, hn::LoadU(hn::Rebind<Topic, U32>(), from));
}

HWY_INLINE void store_tokens(Words topic, Words first, Words second, Words third, Token* to) {
  hn::StoreInterleaved2(hn::Or(topic, hn::ShiftLeft<16>(first)),
                        hn::Or(second, hn::ShiftLeft<16>(third)), kU32,
                        reinterpret_cast<std::uint32_t*>(to));
}

HWY_INLINE Floats as_floats(Words counts) { return hn::ConvertTo(kF32, hn::BitCast(kI32, counts)); }

}  // namespace ldatrain::lda::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
