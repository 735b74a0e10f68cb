// Instructions in which each lane computes a register from its other registers.
#include <cmath>
#include <limits>
#include <utility>

#include "tests/ptx/machine.hpp"

namespace ldatrain::ptx {
namespace {

using U8 = std::uint8_t;
using U16 = std::uint16_t;
using U32 = std::uint32_t;
using U64 = std::uint64_t;
using S8 = std::int8_t;
using S16 = std::int16_t;
using S32 = std::int32_t;
using S64 = std::int64_t;
__extension__ using U128 = unsigned __int128;
__extension__ using S128 = __int128;

template <class T>
constexpr U32 kBits = 8 * sizeof(T);

/// Holds the product of two Ts.
template <class T>
using Wide = std::conditional_t<std::is_signed_v<T>, std::conditional_t<sizeof(T) == 8, S128, S64>,
                                std::conditional_t<sizeof(T) == 8, U128, U64>>;

template <class Function, class... Inputs, std::size_t... kIndices>
void run_lanes(Warp& warp, const Instruction& instruction, U32 mask,
               std::index_sequence<kIndices...> /*unused*/) {
  const std::array in = {warp.read(instruction.operands[kIndices + 1]).data()...};
  U64* out = warp.registers[instruction.operands[0]].data();
  const auto compute = [&](std::size_t lane) {
    out[lane] = to_bits(Function()(from_bits<Inputs>(in[kIndices][lane])...));
  };
  if (mask != kFullMask) return for_lanes(mask, compute);
#pragma omp simd
  for (std::size_t lane = 0; lane < kLanes; ++lane) compute(lane);
}

/// The handler that applies a function of these input types in each lane.
template <class... Inputs, class Function>
Handler lanewise(Function /*unused*/) {
  return [](Warp& warp, const Instruction& instruction, U32 mask) {
    if (instruction.count != 1 + sizeof...(Inputs)) throw Trap("unknown form of the instruction");
    run_lanes<Function, Inputs...>(warp, instruction, mask, std::index_sequence_for<Inputs...>());
  };
}

template <class Make>
Handler for_integer(std::string_view type, const Make& make) {
  return for_type<U16, U32, U64, S16, S32, S64>(type, make);
}

template <class Function>
Handler on_integers(std::string_view type, Function function) {
  return for_integer(type, [&]<class T>() { return lanewise<T, T>(function); });
}

template <class Function>
Handler on_floats(std::string_view type, Function function) {
  return for_type<float, double>(type, [&]<class T>() { return lanewise<T, T>(function); });
}

template <class Function>
Handler on_numbers(std::string_view type, Function function) {
  return type[0] == 'f' ? on_floats(type, function) : on_integers(type, function);
}

Handler comparison(const Opcode& opcode) {
  const std::string_view test = opcode.words.at(1);
  const std::string_view type = opcode.type();
  if (opcode.words.size() != 3) return nullptr;
  if (test == "eq") return on_numbers(type, [](auto a, auto b) { return a == b; });
  if (test == "ne") return on_numbers(type, [](auto a, auto b) { return a < b || b < a; });
  if (test == "lt" || test == "lo") return on_numbers(type, [](auto a, auto b) { return a < b; });
  if (test == "le" || test == "ls") return on_numbers(type, [](auto a, auto b) { return a <= b; });
  if (test == "gt" || test == "hi") return on_numbers(type, [](auto a, auto b) { return a > b; });
  if (test == "ge" || test == "hs") return on_numbers(type, [](auto a, auto b) { return a >= b; });
  // These also hold if either is NaN.
  if (test == "neu") return on_floats(type, [](auto a, auto b) { return a != b; });
  if (test == "ltu") return on_floats(type, [](auto a, auto b) { return !(a >= b); });
  if (test == "leu") return on_floats(type, [](auto a, auto b) { return !(a > b); });
  if (test == "gtu") return on_floats(type, [](auto a, auto b) { return !(a <= b); });
  if (test == "geu") return on_floats(type, [](auto a, auto b) { return !(a < b); });
  return nullptr;
}

/// To an integer, towards zero. It saturates, and NaN becomes zero.
template <class To, class From>
To truncated(From value) {
  using Limits = std::numeric_limits<To>;
  if (std::isnan(value)) return 0;
  if (value <= static_cast<From>(Limits::min())) return Limits::min();
  return value >= static_cast<From>(Limits::max()) ? Limits::max() : static_cast<To>(value);
}

Handler conversion(const Opcode& opcode) {
  const std::string_view to = opcode.words.at(opcode.words.size() - 2);
  const std::string_view from = opcode.type();
  opcode.allow(to[0] == 'f' ? "rn" : "rzi", 2);
  return for_type<U8, U16, U32, U64, S8, S16, S32, S64, float, double>(from, [&]<class From>() {
    return for_type<U8, U16, U32, U64, S16, S32, S64, float, double>(to, []<class To>() {
      if constexpr (std::is_floating_point_v<From> && std::is_integral_v<To>) {
        return lanewise<From>([](From a) { return truncated<To>(a); });
      } else {
        return lanewise<From>([](From a) { return static_cast<To>(a); });  // NOLINT
      }
    });
  });
}

Handler address_conversion(const Opcode& opcode) {
  opcode.allow("to global shared local");
  if (opcode.has("global")) return lanewise<U64>([](U64 a) { return a; });
  if (opcode.has("to")) return lanewise<U32>([](U32 a) { return a; });
  if (opcode.has("shared")) return lanewise<U32>([](U32 a) { return kSharedWindow + a; });
  return lanewise<U32>([](U32 a) { return kLocalWindow + a; });
}

Handler float_operation(const Opcode& opcode) {
  const std::string_view name = opcode.name();
  const std::string_view type = opcode.type();
  opcode.allow("rn");  // approximate forms would not be the same on every card
  if (name == "add") return on_floats(type, [](auto a, auto b) { return a + b; });
  if (name == "sub") return on_floats(type, [](auto a, auto b) { return a - b; });
  if (name == "mul") return on_floats(type, [](auto a, auto b) { return a * b; });
  if (name == "div") return on_floats(type, [](auto a, auto b) { return a / b; });
  if (name == "min") return on_floats(type, [](auto a, auto b) { return std::fmin(a, b); });
  if (name == "max") return on_floats(type, [](auto a, auto b) { return std::fmax(a, b); });
  return for_type<float, double>(type, [&]<class T>() -> Handler {
    if (name == "neg") return lanewise<T>([](T a) { return -a; });
    if (name == "abs") return lanewise<T>([](T a) { return std::abs(a); });
    if (name == "rcp") return lanewise<T>([](T a) { return 1 / a; });
    if (name == "sqrt") return lanewise<T>([](T a) { return std::sqrt(a); });
    if (name == "fma") return lanewise<T, T, T>([](T a, T b, T c) { return std::fma(a, b, c); });
    return nullptr;
  });
}

template <class T>
T divisor(T value) {
  if (value == 0) throw Trap("division by zero");
  return value;
}

/// The low bits of these do not depend on the type, so 64 bits serve for all.
Handler wrapping_operation(std::string_view name) {
  if (name == "add") return lanewise<U64, U64>([](U64 a, U64 b) { return a + b; });
  if (name == "sub") return lanewise<U64, U64>([](U64 a, U64 b) { return a - b; });
  if (name == "and") return lanewise<U64, U64>([](U64 a, U64 b) { return a & b; });
  if (name == "or") return lanewise<U64, U64>([](U64 a, U64 b) { return a | b; });
  if (name == "xor") return lanewise<U64, U64>([](U64 a, U64 b) { return a ^ b; });
  if (name == "not") return lanewise<U64>([](U64 a) { return ~a; });
  if (name == "neg") return lanewise<U64>([](U64 a) { return 0 - a; });
  return nullptr;
}

template <class T>
Handler product(const Opcode& opcode) {
  opcode.allow("lo hi wide");
  if (opcode.name() == "mad") {
    if (opcode.has("hi")) return nullptr;
    return lanewise<T, T, U64>([](T a, T b, U64 c) { return (to_bits(a) * to_bits(b)) + c; });
  }
  if (opcode.has("hi")) {
    return lanewise<T, T>(
        [](T a, T b) { return static_cast<T>(static_cast<Wide<T>>(a) * b >> kBits<T>); });
  }
  return lanewise<T, T>([](T a, T b) { return to_bits(a) * to_bits(b); });
}

template <class T>
Handler integer_operation(const Opcode& opcode) {
  const std::string_view name = opcode.name();
  if (name == "mul" || name == "mad") return product<T>(opcode);
  opcode.allow("");
  if (name == "min") return lanewise<T, T>([](T a, T b) { return std::min(a, b); });
  if (name == "max") return lanewise<T, T>([](T a, T b) { return std::max(a, b); });
  if (name == "abs") return lanewise<T>([](T a) { return a > 0 ? to_bits(a) : 0 - to_bits(a); });
  if (name == "div") return lanewise<T, T>([](T a, T b) { return a / divisor(b); });
  if (name == "rem") return lanewise<T, T>([](T a, T b) { return a % divisor(b); });
  if (name == "shl") return lanewise<U64, U32>([](U64 a, U64 n) { return n < 64 ? a << n : 0; });
  if (name == "shr") {
    return lanewise<T, U32>([](T a, U64 n) {
      using Long = std::conditional_t<std::is_signed_v<T>, S64, U64>;
      return std::is_signed_v<T> || n < 64 ? Long{a} >> std::min<U64>(n, 63) : 0;
    });
  }
  return nullptr;
}

constexpr U64 low_bits(U32 count) { return count < 64 ? (U64{1} << count) - 1 : ~U64{0}; }

template <class T>
Handler bit_operation(std::string_view name) {
  if (name == "popc") return lanewise<T>([](T a) { return std::popcount(a); });
  if (name == "clz") return lanewise<T>([](T a) { return std::countl_zero(a); });
  if (name == "brev") {
    return lanewise<T>([](T a) {
      T reversed = 0;
      for (U32 i = 0; i < kBits<T>; ++i) reversed = (reversed << 1) | ((a >> i) & 1);
      return reversed;
    });
  }
  if (name == "bfe") {
    return lanewise<T, U8, U8>(
        [](U64 a, U32 at, U32 n) { return at < 64 ? (a >> at) & low_bits(n) : 0; });
  }
  if (name == "bfi") {
    return lanewise<U64, U64, U8, U8>([](U64 a, U64 b, U32 at, U32 n) {
      return at < 64 ? b ^ ((b ^ (a << at)) & (low_bits(n) << at)) : b;
    });
  }
  return nullptr;
}

Handler word_operation(const Opcode& opcode) {
  using Words = std::vector<std::string_view>;
  if (opcode.words == Words{"bmsk", "clamp", "b32"}) {
    return lanewise<U32, U32>([](U32 at, U32 n) { return at < 32 ? low_bits(n) << at : 0; });
  }
  if (opcode.words == Words{"bfind", "shiftamt", "u32"}) {
    return lanewise<U32>([](U32 a) { return a == 0 ? -1 : std::countl_zero(a); });
  }
  if (opcode.words == Words{"shf", "l", "wrap", "b32"}) {
    return lanewise<U32, U32, U32>(
        [](U64 a, U64 b, U32 n) { return ((b << 32) | a) << (n % 32) >> 32; });
  }
  if (opcode.words == Words{"prmt", "b32"}) {
    return lanewise<U32, U32, U32>([](U64 a, U64 b, U32 order) {
      U32 result = 0;
      for (U32 i = 0; i < 4; ++i, order >>= 4) {
        const auto byte = static_cast<U8>(((b << 32) | a) >> (8 * (order & 7)));
        result |= ((order & 8) != 0 ? 0xffU * (byte >> 7) : byte) << (8 * i);
      }
      return result;
    });
  }
  return nullptr;
}

/// `mov d, {a, b}` and `mov {a, b}, s`. The parser marks the latter with an offset.
template <class Part>
void move_parts(Warp& warp, const Instruction& instruction, U32 mask) {
  const auto& operands = instruction.operands;
  const std::size_t parts = instruction.count - 1;
  for_lanes(mask, [&](U32 lane) {
    if (instruction.offset != 0) {
      const U64 whole = warp.read(operands[parts])[lane];
      for (std::size_t i = 0; i < parts; ++i)
        warp.registers[operands[i]][lane] = whole >> (i * kBits<Part>);
      return;
    }
    U64 whole = 0;
    for (std::size_t i = 0; i < parts; ++i) {
      whole |= U64{static_cast<Part>(warp.read(operands[i + 1])[lane])} << (i * kBits<Part>);
    }
    warp.registers[operands[0]][lane] = whole;
  });
}

Handler handler_of(const Opcode& opcode, std::size_t operands) {
  const std::string_view name = opcode.name();
  const std::string_view type = opcode.type();
  if (name == "mov" && operands == 2) return lanewise<U64>([](U64 a) { return a; });
  if (name == "mov") return type == "b64" && operands == 3 ? move_parts<U32> : move_parts<U16>;
  if (name == "selp")
    return lanewise<U64, U64, U64>([](U64 a, U64 b, U64 p) { return (p & 1) != 0 ? a : b; });
  if (name == "setp") return comparison(opcode);
  if (name == "cvt") return conversion(opcode);
  if (name == "cvta") return address_conversion(opcode);
  if (type[0] == 'f') return float_operation(opcode);
  if (const Handler handler = word_operation(opcode)) return handler;
  if (opcode.words.size() == 2) {
    if (const Handler handler = wrapping_operation(name)) return handler;
    if (const Handler handler =
            for_type<U32, U64>(type, [&]<class T>() { return bit_operation<T>(name); })) {
      return handler;
    }
  }
  return for_integer(type, [&]<class T>() { return integer_operation<T>(opcode); });
}

}  // namespace

bool decode_arithmetic(const Opcode& opcode, Instruction& instruction) {
  instruction.run = handler_of(opcode, instruction.count);
  return instruction.run != nullptr;
}

}  // namespace ldatrain::ptx
