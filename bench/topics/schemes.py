"""NumPy's noncentral chi-square and QuantLib's Broadie-Kaya step. Prints one JSON line for each."""

import json
import math
import sys
import timeit

PEER, MODEL = sys.argv[1], json.loads(sys.argv[2])


def numpy_seconds() -> float:
    """For one step of one path, over 32 steps, in place and on NumPy's fastest generator."""
    import numpy as np

    paths, steps = 2**14, 32
    generator = np.random.Generator(np.random.SFC64(1))
    decay = math.exp(-MODEL["kappa"] / steps)
    scale = MODEL["sigma"] ** 2 * (1 - decay) / (4 * MODEL["kappa"])
    degrees = 4 * MODEL["kappa"] * MODEL["theta"] / MODEL["sigma"] ** 2

    def simulate() -> None:
        x = np.full(paths, MODEL["x0"] / scale)
        for _ in range(steps):
            x *= decay
            x = generator.noncentral_chisquare(degrees, x)

    return min(timeit.repeat(simulate, number=1, repeat=5)) / (paths * steps)


def quantlib_seconds(rule: str, maturity: float) -> float:
    """For one path of one step."""
    import QuantLib as ql

    paths = 200

    def curve(rate: float) -> ql.YieldTermStructureHandle:
        return ql.YieldTermStructureHandle(
            ql.FlatForward(0, ql.NullCalendar(), rate, ql.Actual365Fixed())
        )

    process = ql.HestonProcess(
        curve(MODEL["rate"]),
        curve(MODEL["dividend"]),
        ql.QuoteHandle(ql.SimpleQuote(MODEL["spot"])),
        *(MODEL[name] for name in ("v0", "kappa", "theta", "xi", "rho")),
        getattr(ql.HestonProcess, f"BroadieKayaExactScheme{rule}"),
    )

    def simulate() -> None:
        uniforms = ql.UniformRandomSequenceGenerator(process.factors(), ql.UniformRandomGenerator(1))
        normals = ql.GaussianRandomSequenceGenerator(uniforms)
        generator = ql.GaussianMultiPathGenerator(process, [0, maturity], normals, False)
        for _ in range(paths):
            generator.next()

    return min(timeit.repeat(simulate, number=1, repeat=2)) / paths


if PEER == "numpy":
    print(json.dumps({"seconds": numpy_seconds()}))
else:
    # Its third rule, the trapezoidal, is over twenty times slower than these.
    for name in ("Laguerre", "Lobatto"):
        print(json.dumps({"rule": name, "seconds": quantlib_seconds(name, float(sys.argv[3]))}))
