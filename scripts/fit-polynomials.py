"""Fits the polynomials behind the vector math, and writes them for C++ and for TypeScript.

Each is the Chebyshev interpolant of a function evaluated to 60 digits, which is within a small
factor of the minimax polynomial. Needs mpmath. Run it from the project's root, then format.
"""

from collections.abc import Callable
from pathlib import Path

import mpmath as mp

mp.mp.dps = 60
Function = Callable[[mp.mpf], mp.mpf]


def fit(function: Function, low: float, high: float, terms: int) -> list[float]:
    coefficients, error = mp.chebyfit(function, [low, high], terms, error=True)
    print(f"{function.__name__}: {terms} terms, error {mp.nstr(error, 2)}")
    return [float(c) for c in reversed(coefficients)]


def exponential(r: mp.mpf) -> mp.mpf:
    """(exp(r) - 1 - r) / r² for |r| <= log(2) / 2."""
    return mp.hyp1f1(1, 3, r) / 2


def logarithm(square: mp.mpf) -> mp.mpf:
    """(2 atanh(s) / s - 2) / s² as a function of s², for |s| <= (√2 - 1) / (√2 + 1)."""
    return 2 * mp.hyp2f1(1, 1.5, 2.5, square) / 3


def quarter_sine(square: mp.mpf) -> mp.mpf:
    """sin(t π/2) / t as a function of t², for |t| <= 1/2."""
    return mp.pi / 2 * mp.hyp0f1(1.5, -square * mp.pi**2 / 16)


def quarter_cosine(square: mp.mpf) -> mp.mpf:
    """cos(t π/2) as a function of t², for |t| <= 1/2."""
    return mp.hyp0f1(0.5, -square * mp.pi**2 / 16)


def mills(t: mp.mpf) -> mp.mpf:
    """(z + 6) Φ(-z) exp(z² / 2) as a function of t = 1 - 10 / (z + 6), for z >= -1."""
    if t >= 1:
        return 1 / mp.sqrt(2 * mp.pi)
    z = 10 / (1 - t) - 6
    return (z + 6) * mp.ncdf(-z) * mp.exp(z * z / 2)


def quantile_ratio(w: mp.mpf) -> mp.mpf:
    if w <= 0:
        return mp.sqrt(mp.pi / 2)
    x = mp.sqrt(-mp.expm1(-w))
    log_tail = -w - mp.log(2 * (1 + x))
    return mp.findroot(lambda z: mp.log(mp.ncdf(-z)) - log_tail, mp.sqrt(1.6 * w)) / x


def quantile_centre(t: mp.mpf) -> mp.mpf:
    """Φ⁻¹(u) / (2u - 1) as a function of t = w - 3.125, for w = -log(4u(1 - u)) <= 6.25."""
    return quantile_ratio(t + 3.125)


def quantile_tail(t: mp.mpf) -> mp.mpf:
    """Φ⁻¹(u) / ((2u - 1) √w) as a function of t = log(w) - 2.8125, for 6.25 <= w <= 44.4."""
    w = mp.exp(t + 2.8125)
    return quantile_ratio(w) / mp.sqrt(w)


# The function, its interval, and the terms that it takes in doubles and in floats.
NATIVE_ONLY = [
    (exponential, -0.3466, 0.3466, 10, 5),
    (logarithm, 0, 0.02944, 7, 3),
    (quarter_sine, 0, 0.25, 7, 4),
    (quarter_cosine, 0, 0.25, 7, 4),
]
BOTH = [
    (mills, -1, 1, 24, 13),
    (quantile_centre, -3.125, 3.125, 24, 11),
    (quantile_tail, -0.981, 0.981, 28, 11),
]
HEADER = "// Written by scripts/fit-polynomials.py. Coefficients run from the constant term up.\n"


def declared(function: Function, coefficients: list[float]) -> str:
    name = function.__name__.title().replace("_", "")
    return f"constexpr double k{name}[] = {{{', '.join(map(repr, coefficients))}}};\n"


def main() -> None:
    doubles, floats, typescript = "", "", HEADER
    for entry in NATIVE_ONLY + BOTH:
        function, low, high, double_terms, float_terms = entry
        coefficients = fit(function, low, high, double_terms)
        doubles += f"\n// {function.__doc__}\n" + declared(function, coefficients)
        floats += declared(function, fit(function, low, high, float_terms))
        if entry in BOTH:
            name = function.__name__.upper()
            typescript += f"\n/** {function.__doc__} */\nexport const {name} = {coefficients};\n"
    native = (
        f'{HEADER}#pragma once\n\n#include "kernels/simd/format.h"\n\n'
        f"namespace PATHWISE_KERNELS::coefficients {{\n\n#if !defined(PATHWISE_SINGLE)\n{doubles}"
        f"\n#else\n\n// The same functions, to the digits of a float.\n{floats}\n#endif\n\n}}\n"
    )
    Path("native/kernels/math/coefficients.h").write_text(native, encoding="utf-8")
    Path("src/base/math/coefficients.ts").write_text(typescript, encoding="utf-8")


if __name__ == "__main__":
    main()
