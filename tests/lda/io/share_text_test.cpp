#include "lda/io/share_text.hpp"

#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <cstdio>
#include <random>
#include <string>

namespace ldatrain::lda {
namespace {

void expect_what_printf_gives(double share) {
  for (const double near : {std::nextafter(share, 0.0), share, std::nextafter(share, 2.0)}) {
    std::array<char, 32> expected{};
    std::snprintf(expected.data(), expected.size(), "%.6g", near);
    std::array<char, kShareRoom> text{};
    ASSERT_EQ(std::string(text.data(), print_share(near, text.data())), expected.data());
  }
}

TEST(ShareText, EqualsPrintfAtEveryMagnitude) {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> exponent(-20, 0);
  for (int i = 0; i < 20000; ++i) expect_what_printf_gives(std::pow(10, exponent(random)));
}

TEST(ShareText, EqualsPrintfAtTiesAndRoundNumbers) {
  for (int places = 0; places < 19; ++places) {
    for (const double digits : {1.0, 2.0, 2.5, 1.01, 1.000005, 1.234565, 9.999995, 9.9999949}) {
      expect_what_printf_gives(digits * std::pow(10, -places));
    }
  }
  for (int n = 0; n <= 1024; ++n) expect_what_printf_gives(n / 1024.0);
  for (int halvings = 0; halvings < 60; ++halvings)
    expect_what_printf_gives(std::ldexp(1, -halvings));
}

}  // namespace
}  // namespace ldatrain::lda
