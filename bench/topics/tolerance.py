"""QuantLib's time to a tolerance, with its own control variate and Sobol points.

Usage: tolerance.py WORKLOAD TOLERANCE TRUE_VALUE. Prints one JSON line for each method.
"""

import json
import sys
import time
from collections.abc import Callable
from functools import partial

import QuantLib as ql

today = ql.Date(1, 1, 2021)
ql.Settings.instance().evaluationDate = today
day_count = ql.Actual365Fixed()
spot = ql.QuoteHandle(ql.SimpleQuote(100))
call = ql.PlainVanillaPayoff(ql.Option.Call, 100)
Build = Callable[[int], ql.Instrument]


def flat(rate: float) -> ql.YieldTermStructureHandle:
    return ql.YieldTermStructureHandle(ql.FlatForward(today, rate, day_count))


def asian(points: str, paths: int) -> ql.Instrument:
    # QuantLib fixes on dates, so the year is squeezed into 252 days and the rates scaled to match.
    scale = 365 / 252
    volatility = ql.BlackConstantVol(today, ql.NullCalendar(), 0.2 * scale**0.5, day_count)
    process = ql.BlackScholesMertonProcess(
        spot, flat(0), flat(0.05 * scale), ql.BlackVolTermStructureHandle(volatility)
    )
    fixings = [today + day for day in range(1, 253)]
    option = ql.DiscreteAveragingAsianOption(
        ql.Average.Arithmetic, 0.0, 0, fixings, call, ql.EuropeanExercise(fixings[-1])
    )
    option.setPricingEngine(
        ql.MCDiscreteArithmeticAPEngine(
            process, points, brownianBridge=True, controlVariate=True, requiredSamples=paths, seed=1
        )
    )
    return option


def heston(points: str, paths: int) -> ql.Instrument:
    scheme = ql.HestonProcess.QuadraticExponentialMartingale
    process = ql.HestonProcess(flat(0.05), flat(0), spot, 0.04, 1.5, 0.04, 0.6, -0.7, scheme)
    option = ql.VanillaOption(call, ql.EuropeanExercise(today + 365))
    option.setPricingEngine(
        ql.MCEuropeanHestonEngine(
            process, points, timeSteps=32, antitheticVariate=points == "pr", requiredSamples=paths, seed=1
        )
    )
    return option


def timed(option: ql.Instrument) -> tuple[float, float]:
    start = time.perf_counter()
    return option.NPV(), time.perf_counter() - start


def extrapolated(build: Build, tolerance: float) -> float:
    option = build(1 << 13)
    _, seconds = timed(option)
    return seconds * (1.96 * option.errorEstimate() / tolerance) ** 2


def with_hindsight(build: Build, tolerance: float, truth: float) -> dict[str, float | bool]:
    """Its Sobol points give no error bar, so it stops where it and the next size are truly near."""
    previous = None
    for power in range(10, 19):
        value, seconds = timed(build((1 << power) - 1))
        near = abs(value - truth) <= tolerance
        if near and previous:
            return {"seconds": previous, "reached": True}
        previous = seconds if near else None
        if seconds > 4:
            break
    return {"seconds": seconds, "reached": near}


def main(workload: str, tolerance: float, truth: float) -> None:
    build = asian if workload == "asian" else heston
    random, sobol = ("control", "Sobol and control") if workload == "asian" else ("antithetic", "Sobol")
    seconds = extrapolated(partial(build, "pr"), tolerance)
    print(json.dumps({"method": random, "seconds": seconds, "reached": True}))
    print(json.dumps({"method": sobol, **with_hindsight(partial(build, "ld"), tolerance, truth)}))


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]), float(sys.argv[3]))
