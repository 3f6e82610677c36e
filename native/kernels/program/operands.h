// How a kernel reaches its inputs, its results and its data.
#pragma once

#include "engine/kernel.h"
#include "kernels/simd/pack.h"

namespace PATHWISE_KERNELS {

inline Scalar* registerAt(const Tile& tile, long index) {
  return static_cast<Scalar*>(tile.registers) + index * kTileSize;
}

inline const Scalar* constantsOf(const Tile& tile) {
#if defined(PATHWISE_SINGLE)
  return tile.floatData;
#else
  return tile.data;
#endif
}

inline Scalar* result(const Instruction& instruction, const Tile& tile, int position) {
  return registerAt(tile, instruction.results[position]);
}

// A register or a constant, read alike and with no branch: a constant is one pack read repeatedly.
class Input {
 public:
  Input(const Instruction& instruction, const Tile& tile, int position) {
    const std::int32_t operand = instruction.inputs[position];
    if (operand >= 0) {
      lanes_ = registerAt(tile, operand);
      laneMask_ = -1;
    } else {
      store(constant_, constantsOf(tile)[~operand]);
    }
  }
  Input(const Input&) = delete;
  Input& operator=(const Input&) = delete;

  Real operator[](long lane) const { return load(lanes_ + (lane & laneMask_)); }

 private:
  alignas(64) Scalar constant_[kLanes];
  const Scalar* lanes_ = constant_;
  long laneMask_ = 0;
};

// The two kinds of input apart, for arithmetic so cheap that reading its inputs is most of its
// cost.
struct RegisterInput {
  const Scalar* lanes;
  Real operator[](long lane) const { return load(lanes + lane); }
};

struct ConstantInput {
  Scalar value;
  Real operator[](long /*lane*/) const { return value; }
};

// The instruction's data as a struct of doubles.
template <typename Parameters>
inline Parameters parametersOf(const Instruction& instruction) {
  Parameters parameters;
  __builtin_memcpy(&parameters, instruction.data, sizeof(Parameters));
  return parameters;
}

template <typename Parameters>
constexpr int kDataLength = sizeof(Parameters) / sizeof(double);

struct Pair {
  Real first, second;
};

inline void storeResults(Scalar* const* results, long lane, const Real& x) {
  store(results[0] + lane, x);
}

inline void storeResults(Scalar* const* results, long lane, const Pair& pair) {
  store(results[0] + lane, pair.first);
  store(results[1] + lane, pair.second);
}

// Applies a function of `count` Reals across the tile. It returns a Real or a Pair.
template <int count, bool specialised = false, typename Function, typename... Inputs>
inline void sweep(const Instruction& instruction, const Tile& tile, Function function,
                  const Inputs&... inputs) {
  if constexpr (sizeof...(inputs) < count && specialised) {
    const std::int32_t operand = instruction.inputs[sizeof...(inputs)];
    if (operand >= 0) {
      const RegisterInput next = {registerAt(tile, operand)};
      sweep<count, true>(instruction, tile, function, inputs..., next);
    } else {
      const ConstantInput next = {constantsOf(tile)[~operand]};
      sweep<count, true>(instruction, tile, function, inputs..., next);
    }
  } else if constexpr (sizeof...(inputs) < count) {
    const Input next(instruction, tile, sizeof...(inputs));
    sweep<count>(instruction, tile, function, inputs..., next);
  } else {
    constexpr int kResults = sizeof(function(inputs[0]...)) == sizeof(Real) ? 1 : 2;
    Scalar* results[kResults];
    unrolled<kResults>([&](int i) { results[i] = result(instruction, tile, i); });
    for (long lane = 0, end = tile.end; lane < end; lane += kLanes) {
      storeResults(results, lane, function(inputs[lane]...));
    }
  }
}

// The operation that applies a function lane by lane. Its signature gives the counts: Reals in, a
// Real or a Pair out, and for a scheme a struct of doubles in front, filled from the data.
template <auto function>
struct Lanewise;

template <typename Result, typename... Reals, Result (*function)(const Real&, const Reals&...)>
struct Lanewise<function> {
  static constexpr int kInputs = 1 + sizeof...(Reals);
  static constexpr int kResults = sizeof(Result) == sizeof(Real) ? 1 : 2;
  static constexpr int kData = 0;
  [[gnu::flatten]] static void run(const Instruction& instruction, const Tile& tile) {
    sweep<kInputs, (kInputs > 1)>(instruction, tile,
                                  [](const auto&... inputs) { return function(inputs...); });
  }
};

template <typename Result, typename Parameters, typename... Reals,
          Result (*function)(const Parameters*, const Reals&...)>
struct Lanewise<function> {
  static constexpr int kInputs = sizeof...(Reals);
  static constexpr int kResults = sizeof(Result) == sizeof(Real) ? 1 : 2;
  static constexpr int kData = kDataLength<Parameters>;
  [[gnu::flatten]] static void run(const Instruction& instruction, const Tile& tile) {
    const auto parameters = parametersOf<Parameters>(instruction);
    sweep<kInputs>(instruction, tile,
                   [&](const auto&... inputs) { return function(&parameters, inputs...); });
  }
};

template <auto function>
constexpr Operation lanewise(const char* name) {
  using Shape = Lanewise<function>;
  return {name, Shape::run, Shape::kInputs, Shape::kResults, Shape::kData};
}

}  // namespace PATHWISE_KERNELS
