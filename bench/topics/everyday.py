"""QuantLib's time to the tolerance of an everyday job, by its Sobol points, a grid or a formula.

Usage: everyday.py NAME JOB TRUE_VALUE. Prints one JSON line, which is empty if it has no method.
"""

import json
import sys
from functools import partial
from typing import Any

import QuantLib as ql
from tolerance import asian, call, day_count, flat, spot, timed, today, with_hindsight

Job = dict[str, Any]
in_a_year = ql.EuropeanExercise(today + 365)


def black_scholes(rate: float, volatility: float) -> ql.BlackScholesMertonProcess:
    surface = ql.BlackConstantVol(today, ql.NullCalendar(), volatility, day_count)
    return ql.BlackScholesMertonProcess(spot, flat(0), flat(rate), ql.BlackVolTermStructureHandle(surface))


def heston_fields(model: Job) -> list[Any]:
    return [flat(model["rate"]), flat(0), spot, *(model[name] for name in ("v0", "kappa", "theta", "xi", "rho"))]


def priced(option: ql.Instrument, engine: ql.PricingEngine) -> ql.Instrument:
    option.setPricingEngine(engine)
    return option


def knock_out(job: Job) -> ql.Instrument:
    return ql.BarrierOption(ql.Barrier.DownOut, job["payoff"]["barrier"], 0, call, in_a_year)


def daily_barrier(job: Job, paths: int) -> ql.Instrument:
    process = black_scholes(job["model"]["rate"], job["model"]["volatility"])
    settings = {"brownianBridge": True, "isBiased": True, "seed": 1}
    return priced(knock_out(job), ql.MCBarrierEngine(process, "ld", timeSteps=252, requiredSamples=paths, **settings))


def heston_asian(job: Job, paths: int) -> ql.Instrument:
    fixings = [today + round(365 * month / 12) for month in range(1, 13)]
    option = ql.DiscreteAveragingAsianOption(ql.Average.Arithmetic, 0.0, 0, fixings, call, in_a_year)
    process = ql.HestonProcess(*heston_fields(job["model"]))
    settings = {"timeSteps": 24, "controlVariate": True, "requiredSamples": paths, "seed": 1}
    return priced(option, ql.MCDiscreteArithmeticAPHestonEngine(process, "ld", **settings))


def basket(job: Job, paths: int) -> ql.Instrument:
    model, count = job["model"], len(job["model"]["assets"])
    assets = [black_scholes(model["rate"], asset["volatility"]) for asset in model["assets"]]
    process = ql.StochasticProcessArray(assets, model["correlation"])
    payoff = ql.AverageBasketPayoff(ql.PlainVanillaPayoff(ql.Option.Call, job["payoff"]["strike"]), [1.0] * count)
    settings = {"timeSteps": 1, "requiredSamples": paths, "seed": 1}
    return priced(ql.BasketOption(payoff, in_a_year), ql.MCEuropeanBasketEngine(process, "ld", **settings))


def heston_barrier(job: Job, size: int) -> ql.Instrument:
    model = ql.HestonModel(ql.HestonProcess(*heston_fields(job["model"])))
    return priced(knock_out(job), ql.FdHestonBarrierEngine(model, size // 2, size, size // 2))


def american_put(job: Job, size: int) -> ql.Instrument:
    model, put = job["model"], ql.PlainVanillaPayoff(ql.Option.Put, job["payoff"]["strike"])
    dates = [today + round(365 * each["time"]) for each in model["cashDividends"]]
    amounts = [each["amount"] for each in model["cashDividends"]]
    option = ql.DividendVanillaOption(put, ql.AmericanExercise(today, today + 365), dates, amounts)
    return priced(option, ql.FdBlackScholesVanillaEngine(black_scholes(model["rate"], model["volatility"]), size, size))


def bates_put(job: Job, _size: int) -> ql.Instrument:
    jumps = job["model"]["jumps"]
    process = ql.BatesProcess(*heston_fields(job["model"]), jumps["intensity"], jumps["mean"], jumps["volatility"])
    option = ql.VanillaOption(ql.PlainVanillaPayoff(ql.Option.Put, job["payoff"]["strike"]), in_a_year)
    return priced(option, ql.BatesEngine(ql.BatesModel(process)))


SIMULATED = {
    "daily-asian": lambda _job, paths: asian("ld", paths),
    "daily-barrier": daily_barrier,
    "heston-asian": heston_asian,
    "basket": basket,
}
SOLVED = {
    "heston-barrier": ("finite differences", heston_barrier),
    "american-put": ("finite differences", american_put),
    "bates-put": ("its formula", bates_put),
}


def time_to_tolerance(name: str, job: Job, truth: float) -> dict[str, float | str]:
    tolerance = job["tolerance"]
    if name in SIMULATED:
        sobol = with_hindsight(partial(SIMULATED[name], job), tolerance, truth)
        return {"method": "Sobol points" + ("" if sobol["reached"] else ", not there yet"), "seconds": sobol["seconds"]}
    if name in SOLVED:
        # A grid gives no error bar either, so it too stops with hindsight.
        method, solve = SOLVED[name]
        for size in (25, 50, 100, 200, 400, 800):
            value, seconds = timed(solve(job, size))
            if abs(value - truth) <= tolerance:
                return {"method": method, "seconds": seconds}
    return {}


if __name__ == "__main__":
    print(json.dumps(time_to_tolerance(sys.argv[1], json.loads(sys.argv[2]), float(sys.argv[3]))))
