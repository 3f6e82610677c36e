// Every operation that a program may use, in the order of src/program/operations.ts. Floats have
// the first part of the list. The rest are sums, tables and methods that need all their digits, so
// a program in floats runs them in doubles.
#pragma once

// Clang's `flatten` inlines only one level, which leaves its kernels at half the speed. Sanitizers
// are spared the cure, since it would make them very slow to compile.
#if defined(__clang__)
#if !__has_feature(address_sanitizer) && !__has_feature(thread_sanitizer)
#define PATHWISE_INLINE_ALL
#pragma clang attribute push(__attribute__((always_inline)), apply_to = function)
#endif
#endif
#include "kernels/math/normal.h"
#include "kernels/program/arithmetic.h"
#include "kernels/program/lookup.h"
#include "kernels/random/sobol.h"
#include "kernels/schemes/heston_log_euler.h"
#include "kernels/schemes/heston_qe.h"
#if !defined(PATHWISE_SINGLE)
#include "kernels/math/trigonometry.h"
#include "kernels/program/accumulate.h"
#include "kernels/program/sums.h"
#include "kernels/program/tables.h"
#include "kernels/random/draws.h"
#include "kernels/random/gamma.h"
#include "kernels/random/gamma_quantile.h"
#include "kernels/random/poisson.h"
#include "kernels/schemes/heston_tg.h"
#include "kernels/schemes/variance_integral.h"
#endif
#if defined(PATHWISE_INLINE_ALL)
#pragma clang attribute pop
#endif

namespace PATHWISE_KERNELS {

constexpr Operation kOperations[] = {
    lanewise<arithmetic::copy>("copy"),
    lanewise<arithmetic::add>("add"),
    lanewise<arithmetic::subtract>("subtract"),
    lanewise<arithmetic::multiply>("multiply"),
    lanewise<arithmetic::divide>("divide"),
    lanewise<fma>("multiplyAdd"),
    lanewise<arithmetic::minimum>("min"),
    lanewise<arithmetic::maximum>("max"),
    lanewise<arithmetic::less>("less"),
    lanewise<arithmetic::lessEqual>("lessEqual"),
    lanewise<arithmetic::equal>("equal"),
    lanewise<arithmetic::choose>("select"),
    lanewise<abs>("abs"),
    lanewise<floor>("floor"),
    lanewise<sqrt>("sqrt"),
    lanewise<exp>("exp"),
    lanewise<log>("log"),
    lanewise<normalCdf>("normalCdf"),
    {"normalQuantile", normalQuantiles, 1},
    {"weightedSum", arithmetic::weightedSum, 0, 1, 0, Form::kWeighted},
    {"lookup", lookup<>, 1, 1, 0, Form::kTable},
    {"sobol", sobol, 0, 1, kSobolBits},
    {"sobolNormal", sobolNormal, 0, 1, kSobolBits},
    lanewise<hestonLogEuler>("hestonLogEuler"),
    {"hestonQe", hestonQe, 4, 2, kDataLength<HestonQe>},
#if defined(PATHWISE_SINGLE)
    {"normal", drawShortNormals, 0},
    {"uniform", drawShortUniforms, 0},
#else
    {"normal", drawNormals, 0},
    {"uniform", drawUniforms, 0},
    lanewise<sin>("sin"),
    lanewise<cos>("cos"),
    {"accumulate", accumulate, 0, 0, 0, Form::kAccumulate},
    {"load", loadColumn, 0, 1, 0, Form::kLoad},
    {"store", storeColumn, 1, 0, 0, Form::kStore},
    {"hestonTg", hestonTg, 4, 2, kDataLength<HestonTg>},
    lanewise<varianceIntegral>("varianceIntegral"),
    {"gamma", gamma, 3},
    lanewise<gammaQuantile>("gammaQuantile"),
    lanewise<poissonSearch>("poissonSearch"),
    {"meanProducts", meanProducts, 0, 0, 0, Form::kProducts},
    {"scatter", scatter, 2, 0, 0, Form::kScatter},
#endif
};

constexpr int kOperationCount = sizeof(kOperations) / sizeof(Operation);

}  // namespace PATHWISE_KERNELS
