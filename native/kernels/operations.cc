// Every operation that a program may use, in the order of src/program/operations.ts. This file is
// compiled once for each instruction set, into the namespace PATHWISE_ISA.

// Clang's `flatten` inlines only one level, which leaves its kernels at half the speed. Sanitizers
// are spared the cure, since it would make them very slow to compile.
#if defined(__clang__)
#if !__has_feature(address_sanitizer) && !__has_feature(thread_sanitizer)
#define PATHWISE_INLINE_ALL
#pragma clang attribute push(__attribute__((always_inline)), apply_to = function)
#endif
#endif
#include "kernels/math/normal.h"
#include "kernels/math/trigonometry.h"
#include "kernels/program/accumulate.h"
#include "kernels/program/arithmetic.h"
#include "kernels/program/sums.h"
#include "kernels/program/tables.h"
#include "kernels/random/draws.h"
#include "kernels/random/gamma.h"
#include "kernels/random/gamma_quantile.h"
#include "kernels/random/poisson.h"
#include "kernels/random/sobol.h"
#include "kernels/schemes/heston_log_euler.h"
#include "kernels/schemes/heston_qe.h"
#include "kernels/schemes/heston_tg.h"
#include "kernels/schemes/variance_integral.h"
#if defined(PATHWISE_INLINE_ALL)
#pragma clang attribute pop
#endif

#define PATHWISE_QUOTE(name) #name
#define PATHWISE_NAME(name) PATHWISE_QUOTE(name)

namespace pathwise::PATHWISE_ISA {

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
    lanewise<sin>("sin"),
    lanewise<cos>("cos"),
    lanewise<normalCdf>("normalCdf"),
    lanewise<normalQuantile>("normalQuantile"),
    {"weightedSum", arithmetic::weightedSum, 0, 1, 0, Form::kWeighted},
    {"lookup", arithmetic::lookup, 1, 1, 0, Form::kTable},
    {"normal", normal, 0},
    {"uniform", uniform, 0},
    {"sobol", sobol, 0, 1, kSobolBits},
    {"accumulate", accumulate, 0, 0, 0, Form::kAccumulate},
    {"load", loadColumn, 0, 1, 0, Form::kLoad},
    {"store", storeColumn, 1, 0, 0, Form::kStore},
    lanewise<hestonLogEuler>("hestonLogEuler"),
    {"hestonQe", hestonQe, 4, 2, kDataLength<HestonQe>},
    {"hestonTg", hestonTg, 4, 2, kDataLength<HestonTg>},
    lanewise<varianceIntegral>("varianceIntegral"),
    {"gamma", gamma, 3},
    lanewise<gammaQuantile>("gammaQuantile"),
    lanewise<poissonSearch>("poissonSearch"),
    {"meanProducts", meanProducts, 0, 0, 0, Form::kProducts},
    {"scatter", scatter, 2, 0, 0, Form::kScatter},
};

extern constinit const InstructionSet kInstructionSet = {PATHWISE_NAME(PATHWISE_ISA), kOperations,
                                                         sizeof(kOperations) / sizeof(Operation)};

}  // namespace pathwise::PATHWISE_ISA
