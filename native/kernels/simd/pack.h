// Real, Bits and Mask: the types that kernels are written in. Each is several machine vectors, so
// that every line of a formula offers the processor independent work. No lane sees another, and
// each operation rounds as IEEE 754 says, which is why the width never changes a result.
#pragma once

#if defined(PATHWISE_AVX512)
#include "kernels/simd/avx512.h"
#elif defined(PATHWISE_AVX2)
#include "kernels/simd/avx2.h"
#else
#include "kernels/simd/narrow.h"
#endif

namespace PATHWISE_KERNELS {

constexpr int kWidth = machine::kBytes / sizeof(Scalar);
constexpr int kParts = 4;
constexpr int kLanes = kWidth * kParts;

// Calls body(0) ... body(count - 1), unrolled, so that arrays indexed by it stay in registers.
template <int count, typename Body>
inline void unrolled(Body body) {
#pragma GCC unroll 64
  for (int i = 0; i < count; ++i) body(i);
}

struct Real {
  machine::Scalars part[kParts];
  Real() = default;
  Real(double x) {
    unrolled<kParts>([&](int i) { part[i] = static_cast<Scalar>(x) - machine::Scalars{}; });
  }
};

struct Bits {
  machine::Words part[kParts];
  Bits() = default;
  Bits(Word x) {
    unrolled<kParts>([&](int i) { part[i] = x + machine::Words{}; });
  }
};

struct Mask {
  machine::Flags part[kParts];
};

template <typename Result, typename Function, typename... Packs>
inline Result zip(Function function, const Packs&... packs) {
  Result result;
  unrolled<kParts>([&](int i) { result.part[i] = function(packs.part[i]...); });
  return result;
}

#define PATHWISE_LIFT(Result, name, Pack, expression)                           \
  inline Result name(const Pack& left, const Pack& right) {                     \
    return zip<Result>([](auto a, auto b) { return expression; }, left, right); \
  }
PATHWISE_LIFT(Real, operator+, Real, (a + b))
PATHWISE_LIFT(Real, operator-, Real, (a - b))
PATHWISE_LIFT(Real, operator*, Real, (a * b))
PATHWISE_LIFT(Real, operator/, Real, (a / b))
// When either side is NaN, min and max give the right one.
PATHWISE_LIFT(Real, min, Real, machine::min(a, b))
PATHWISE_LIFT(Real, max, Real, machine::max(a, b))
PATHWISE_LIFT(Mask, operator<, Real, machine::less(a, b))
PATHWISE_LIFT(Mask, operator>, Real, machine::less(b, a))
PATHWISE_LIFT(Mask, operator<=, Real, machine::lessEqual(a, b))
PATHWISE_LIFT(Mask, operator>=, Real, machine::lessEqual(b, a))
PATHWISE_LIFT(Mask, operator==, Real, machine::equal(a, b))
PATHWISE_LIFT(Mask, operator&, Mask, machine::Flags((a & b)))
PATHWISE_LIFT(Mask, operator|, Mask, machine::Flags(a | b))
PATHWISE_LIFT(Bits, operator+, Bits, (a + b))
PATHWISE_LIFT(Bits, operator-, Bits, (a - b))
PATHWISE_LIFT(Bits, operator&, Bits, (a & b))
PATHWISE_LIFT(Bits, operator|, Bits, (a | b))
PATHWISE_LIFT(Bits, operator^, Bits, (a ^ b))
#if !defined(PATHWISE_SINGLE)
// The 64-bit product of the low 32 bits of each side.
PATHWISE_LIFT(Bits, multiplyLow, Bits, machine::multiplyLow(a, b))
#endif
#undef PATHWISE_LIFT

inline Real operator-(const Real& x) {
  return zip<Real>([](auto a) { return -a; }, x);
}
inline Mask operator!(const Mask& x) {
  return zip<Mask>([](auto a) { return machine::Flags(~a); }, x);
}
inline Bits operator<<(const Bits& x, int by) {
  return zip<Bits>([by](auto a) { return a << by; }, x);
}
inline Bits operator>>(const Bits& x, int by) {
  return zip<Bits>([by](auto a) { return a >> by; }, x);
}

inline Bits asBits(const Real& x) {
  return zip<Bits>([](auto a) { return machine::Words(a); }, x);
}
inline Real asReal(const Bits& x) {
  return zip<Real>([](auto a) { return machine::Scalars(a); }, x);
}

inline Real fma(const Real& a, const Real& b, const Real& c) {
  return zip<Real>([](auto... parts) { return machine::fma(parts...); }, a, b, c);
}
inline Real select(const Mask& mask, const Real& a, const Real& b) {
  return zip<Real>([](auto... parts) { return machine::select(parts...); }, mask, a, b);
}
inline Real sqrt(const Real& x) {
  return zip<Real>([](auto a) { return machine::sqrt(a); }, x);
}
inline Real floor(const Real& x) {
  return zip<Real>([](auto a) { return machine::floor(a); }, x);
}
inline Real gather(const Scalar* table, const Bits& index) {
  return zip<Real>([table](auto a) { return machine::gather(table, a); }, index);
}

inline bool any(const Mask& mask) {
  machine::Flags flags = mask.part[0];
  unrolled<kParts>([&](int i) { flags |= mask.part[i]; });
  return machine::any(flags);
}

inline bool all(const Mask& mask) {
  machine::Flags flags = mask.part[0];
  unrolled<kParts>([&](int i) { flags &= mask.part[i]; });
  return !machine::any(machine::Flags(~flags));
}

inline Real load(const Scalar* from) {
  Real x;
  unrolled<kParts>(
      [&](long i) { __builtin_memcpy(&x.part[i], from + i * kWidth, sizeof(machine::Scalars)); });
  return x;
}

inline void store(Scalar* to, const Real& x) {
  unrolled<kParts>(
      [&](long i) { __builtin_memcpy(to + i * kWidth, &x.part[i], sizeof(machine::Scalars)); });
}

// A 32-bit word in each lane.
inline Bits widen(const std::uint32_t* from) {
  Bits x;
  unrolled<kParts>([&](long i) { x.part[i] = machine::widen(from + i * kWidth); });
  return x;
}

// 0, 1, 2 ... kLanes - 1.
inline Bits laneNumbers() {
  Bits lanes = 0;
  unrolled<kLanes>([&](int i) { lanes.part[i / kWidth][i % kWidth] = i; });
  return lanes;
}

inline Real abs(const Real& x) { return asReal(asBits(x) & ~kSignBit); }

// For whole numbers below 2^52.
inline Real toReal(const Bits& whole) {
  return zip<Real>([](auto a) { return machine::toScalars(a); }, whole);
}

}  // namespace PATHWISE_KERNELS
