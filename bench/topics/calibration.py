"""QuantLib's side of calibration.mjs and formulas.mjs. Takes a task and its JSON, and prints a line."""
import json
import sys
import time

import QuantLib as ql

TODAY = ql.Date(1, 1, 2024)
DAYS = ql.Actual365Fixed()
ql.Settings.instance().evaluationDate = TODAY
HESTON = ("v0", "kappa", "theta", "xi", "rho")
JUMPS = ("intensity", "mean", "volatility")


def date(years):
    return TODAY + round(years * 365)


def curve(rate):
    if not isinstance(rate, dict):
        return ql.YieldTermStructureHandle(ql.FlatForward(TODAY, rate, DAYS))
    dates = [TODAY] + [date(years) for years in rate["times"]]
    return ql.YieldTermStructureHandle(ql.ZeroCurve(dates, rate["values"][:1] + rate["values"], DAYS))


def market(model):
    return curve(model["rate"]), curve(model.get("dividend", 0)), ql.QuoteHandle(ql.SimpleQuote(model["spot"]))


def stochastic(model):
    """The model, and its Fourier engine with the default 144 points."""
    fields = [model[name] for name in HESTON]
    if model["kind"] == "heston":
        made = ql.HestonModel(ql.HestonProcess(*market(model), *fields))
        return made, ql.AnalyticHestonEngine(made)
    made = ql.BatesModel(ql.BatesProcess(*market(model), *fields, *[model["jumps"][name] for name in JUMPS]))
    return made, ql.BatesEngine(made)


def option(model, payoff):
    side = ql.Option.Call if payoff["type"] == "call" else ql.Option.Put
    american = payoff["kind"] == "american"
    end = date(payoff["maturity"])
    exercise = ql.AmericanExercise(TODAY, end) if american else ql.EuropeanExercise(end)
    made = ql.VanillaOption(ql.PlainVanillaPayoff(side, payoff["strike"]), exercise)
    if model["kind"] != "black-scholes":
        made.setPricingEngine(stochastic(model)[1])
        return made
    rate, dividend, spot = market(model)
    volatility = ql.BlackVolTermStructureHandle(ql.BlackConstantVol(TODAY, ql.NullCalendar(), model["volatility"], DAYS))
    process = ql.BlackScholesMertonProcess(spot, dividend, rate, volatility)
    made.setPricingEngine(ql.QdFpAmericanEngine(process) if american else ql.AnalyticEuropeanEngine(process))
    return made


def best_of(runs, work):
    def once():
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return min(once() for _ in range(runs))


def formulas(jobs, greeks):
    """The options and their engines are made beforehand, so only the formula is timed."""
    options = [option(**job) for job in jobs]

    def work():
        for each in options:
            each.recalculate()
            each.NPV()
            if greeks:
                each.delta(), each.gamma(), each.vega(), each.rho(), each.theta()

    return {"seconds": best_of(5, work) / len(jobs), "values": [each.NPV() for each in options]}


def fit(kind, quotes, **fields):
    """From the start, and with the settings, of QuantLib's own test of the DAX."""
    jumps = {"intensity": 1.1098, "mean": -0.1285, "volatility": 0.1702}
    values = (0.1, 1, 0.1, 0.5, -0.5) if kind == "heston" else (0.0433, 1, 0.0433, 1, 0)
    start = {"kind": kind, **fields, **dict(zip(HESTON, values)), "jumps": jumps}
    rate, dividend, _ = market(start)
    result = {}

    def work():
        model, _ = stochastic(start)
        engine = (ql.AnalyticHestonEngine if kind == "heston" else ql.BatesEngine)(model, 64)
        helpers = []
        for quote in quotes:
            term = ql.Period(round(365 * quote["maturity"]), ql.Days)
            volatility = ql.QuoteHandle(ql.SimpleQuote(quote["volatility"]))
            error = ql.BlackCalibrationHelper.ImpliedVolError
            helpers.append(
                ql.HestonModelHelper(term, ql.NullCalendar(), start["spot"], quote["strike"], volatility, rate, dividend, error)
            )
            helpers[-1].setPricingEngine(engine)
        model.calibrate(helpers, ql.LevenbergMarquardt(1e-8, 1e-8, 1e-8), ql.EndCriteria(400, 40, 1e-8, 1e-8, 1e-8))
        result["squares"] = sum((100 * helper.calibrationError()) ** 2 for helper in helpers)

    return {"seconds": best_of(2, work), **result}


print(json.dumps({"formulas": formulas, "fit": fit}[sys.argv[1]](**json.loads(sys.argv[2]))))
