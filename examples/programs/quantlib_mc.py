"""QuantLib's Monte Carlo engine for an arithmetic Asian under Black-Scholes."""
import json, sys
import QuantLib as ql

TODAY = ql.Settings.instance().evaluationDate = ql.Date(1, 1, 2000)
DAYS = ql.Actual365Fixed()
KNOWN = {"type", "spot", "rate", "dividend", "volatility", "asOf", "right", "strike", "monitoring", "maturity"}
NEUTRAL = {"notional": 1, "average": "arithmetic"}


def price(model, contract, samples, seed):
    others = [k for k, v in {**model, **contract}.items() if k not in KNOWN and NEUTRAL.get(k) != v]
    dates = contract.get("monitoring")
    if (model["type"], contract["type"]) != ("black-scholes", "asian") or others or not isinstance(dates, int):
        return {"error": "it prices only a plain asian on evenly spaced dates, under black-scholes"}
    # QuantLib counts in whole days, so time is stretched until the dates are a day apart.
    stretch = contract["maturity"] * 365 / dates
    rate, dividend = (ql.FlatForward(TODAY, model[name] * stretch, DAYS) for name in ("rate", "dividend"))
    volatility = ql.BlackConstantVol(TODAY, ql.NullCalendar(), model["volatility"] * stretch**0.5, DAYS)
    process = ql.BlackScholesMertonProcess(
        ql.QuoteHandle(ql.SimpleQuote(model["spot"])), ql.YieldTermStructureHandle(dividend),
        ql.YieldTermStructureHandle(rate), ql.BlackVolTermStructureHandle(volatility))
    fixings = [TODAY + day for day in range(1, dates + 1)]
    payoff = ql.PlainVanillaPayoff(ql.Option.Call if contract["right"] == "call" else ql.Option.Put, contract["strike"])
    option = ql.DiscreteAveragingAsianOption(ql.Average.Arithmetic, 0, 0, fixings, payoff, ql.EuropeanExercise(fixings[-1]))
    option.setPricingEngine(ql.MCDiscreteArithmeticAPEngine(process, "pr", requiredSamples=samples, seed=seed))
    return {"estimate": option.NPV(), "stdError": option.errorEstimate()}


for line in sys.stdin:
    run = json.loads(line)
    print(json.dumps(price(run["model"], run["contract"], run["estimator"]["samples"], run["seed31"])), flush=True)
