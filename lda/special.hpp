#pragma once

/// Functions that shape the model, made of + - x / alone. The C library's versions may differ in
/// the last bit from one machine to another, and a model must not.
namespace ldatrain::lda {

/// For positive, finite `x`.
double portable_log(double x);
/// For |x| < 700.
double portable_exp(double x);
/// For positive `x`.
double digamma(double x);

}  // namespace ldatrain::lda
