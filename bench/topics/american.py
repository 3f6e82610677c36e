"""QuantLib's side of american.mjs. Reads a task and its cases as JSON, and prints a line for each."""
import json
import sys
import time

import QuantLib as ql

TODAY = ql.Date(1, 1, 2024)
DAYS = ql.Actual360()
ql.Settings.instance().evaluationDate = TODAY


def date(years):
    return TODAY + round(years * 360)


def curve(rate):
    return ql.YieldTermStructureHandle(ql.FlatForward(TODAY, rate, DAYS))


def process(model):
    spot = ql.QuoteHandle(ql.SimpleQuote(model["spot"]))
    rate, dividend = curve(model["rate"]), curve(model.get("dividend", 0))
    if model["kind"] == "heston":
        fields = [model[name] for name in ("v0", "kappa", "theta", "xi", "rho")]
        return ql.HestonProcess(rate, dividend, spot, *fields)
    volatility = ql.BlackConstantVol(TODAY, ql.NullCalendar(), model["volatility"], DAYS)
    return ql.BlackScholesMertonProcess(spot, dividend, rate, ql.BlackVolTermStructureHandle(volatility))


def option(model, payoff):
    side = ql.Option.Call if payoff["type"] == "call" else ql.Option.Put
    terms = ql.PlainVanillaPayoff(side, payoff["strike"]), ql.AmericanExercise(TODAY, date(payoff["maturity"]))
    cash = model.get("cashDividends")
    if not cash:
        return ql.VanillaOption(*terms)
    return ql.DividendVanillaOption(*terms, [date(d["time"]) for d in cash], [d["amount"] for d in cash])


def grid(model, payoff):
    """Finite differences, whose error is of first order in the time step, extrapolated."""

    def value(steps):
        priced = option(model, payoff)
        if model["kind"] == "heston":
            priced.setPricingEngine(ql.FdHestonVanillaEngine(ql.HestonModel(process(model)), steps // 10, 300, 60))
        else:
            priced.setPricingEngine(ql.FdBlackScholesVanillaEngine(process(model), steps, 2000))
        return priced.NPV()

    return {"value": 2 * value(3000) - value(1500)}


def simulated(model, payoff, paths):
    """Longstaff-Schwartz with QuantLib's own default of 2,048 training paths."""
    priced = option(model, payoff)
    engine = ql.MCAmericanEngine(
        process(model), "pseudorandom", timeSteps=payoff["exercises"], requiredSamples=paths, seed=1
    )
    priced.setPricingEngine(engine)
    start = time.perf_counter()
    value = priced.NPV()
    return {"seconds": time.perf_counter() - start, "value": value, "stdError": priced.errorEstimate()}


task = {"grid": grid, "simulated": simulated}[sys.argv[1]]
for case in json.loads(sys.argv[2]):
    print(json.dumps(task(**case)))
