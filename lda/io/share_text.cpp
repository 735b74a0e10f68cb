#include "lda/io/share_text.hpp"

#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace ldatrain::lda {
namespace {

static_assert(std::endian::native == std::endian::little);

/// All of them exact.
constexpr auto kPowersOfTen = [] {
  std::array<double, 23> powers = {1};
  for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = powers[i - 1] * 10;
  return powers;
}();

/// The three digits of each number, a byte each and the first lowest.
constexpr auto kThreeDigits = [] {
  std::array<std::uint32_t, 1000> digits{};
  for (std::uint32_t n = 0; n < digits.size(); ++n) {
    digits[n] = (n / 100) | ((n / 10 % 10) << 8) | ((n % 10) << 16);
  }
  return digits;
}();

constexpr std::uint64_t kZeros = 0x3030303030303030;

void put_eight(std::uint64_t bytes, char* out) { std::memcpy(out, &bytes, sizeof bytes); }

char* print_slowly(double share, char* out) {
  return std::to_chars(out, out + kShareRoom, share, std::chars_format::general, 6).ptr;
}

}  // namespace

char* print_share(double share, char* out) {
  if (!(share >= 1e-16 && share < 1)) return print_slowly(share, out);  // NOLINT: so does a NaN
  // The first digit is this many places behind the point. 1233 / 4096 is about log10(2).
  const std::uint64_t halvings = 1022 - (std::bit_cast<std::uint64_t>(share) >> 52);
  std::size_t places = ((halvings * 1233) >> 12) + 1;
  places += share * kPowersOfTen[places] < 1 ? 1 : 0;
  // The product is off by less than 1e-9, which matters only beside a tie or a power of ten.
  const double scaled = (share * kPowersOfTen[places + 5]) + 0.5;
  const auto number = static_cast<std::uint32_t>(scaled);
  if (std::abs(scaled - number - 0.5) > 0.499999 || number < 100'000 || number > 999'999) {
    return print_slowly(share, out);
  }
  const std::uint64_t digits =
      kThreeDigits[number / 1000] | (std::uint64_t{kThreeDigits[number % 1000]} << 24);
  const auto size = static_cast<std::size_t>(8 - (std::countl_zero(digits) / 8));
  if (places <= 4) {
    put_eight(kZeros, out);
    out[1] = '.';
    put_eight(digits | kZeros, out + places + 1);
    return out + places + 1 + size;
  }
  put_eight(digits | kZeros, out + 1);
  out[0] = out[1];
  out[1] = '.';
  out += size == 1 ? 1 : size + 1;
  *out++ = 'e';
  *out++ = '-';
  *out++ = static_cast<char>('0' + (places / 10));
  *out++ = static_cast<char>('0' + (places % 10));
  return out;
}

}  // namespace ldatrain::lda
