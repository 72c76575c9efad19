"""Prices barriers under a local volatility with QuantLib's Dupire formula and finite differences (from 1.29).

    /usr/bin/python3 bench/peers/quantlib-local-volatility.py > libs/testing/src/local-volatility-cases.json

QuantLib sees a smooth surface on a fine grid. A case has only a desk's quotes of it, or a grid of its local volatilities.
"""

import json
import math

import QuantLib as ql

TODAY, DAYS, SPOT = ql.Date(4, 1, 2027), ql.Actual365Fixed(), 100
ql.Settings.instance().evaluationDate = TODAY

CURVE = {"times": [182 / 365, 2], "zeroRates": [0.05, 0.035]}
DIVIDEND = 0.015
FACTORS = [math.exp(-rate * time) for time, rate in zip(*CURVE.values())]
rate = ql.YieldTermStructureHandle(ql.DiscountCurve([TODAY, TODAY + 182, TODAY + 730], [1, *FACTORS], DAYS))
dividend = ql.YieldTermStructureHandle(ql.FlatForward(TODAY, DIVIDEND, DAYS))


def implied(time, strike):
    """Gatheral and Jacquier's SSVI, with a skew that stays finite at short times."""
    variance, rho = 0.05 * time, -0.6
    k = math.log(strike / SPOT) - 0.025 * time
    scaled = 0.7 * k / math.sqrt(variance + 0.04)
    return math.sqrt(variance / 2 * (1 + rho * scaled + math.sqrt((scaled + rho) ** 2 + 1 - rho**2)) / time)


days, levels = range(10, 400, 35), [SPOT * math.exp(i / 16) for i in range(-32, 25)]
matrix = ql.Matrix([[implied(day / 365, level) for day in days] for level in levels])
surface = ql.BlackVarianceSurface(TODAY, ql.NullCalendar(), [TODAY + day for day in days], levels, matrix, DAYS)
surface.setInterpolation("bicubic")
surface.enableExtrapolation()
volatility, spot = ql.BlackVolTermStructureHandle(surface), ql.QuoteHandle(ql.SimpleQuote(SPOT))
process = ql.BlackScholesMertonProcess(spot, dividend, rate, volatility)
local = ql.LocalVolSurface(volatility, rate, dividend, spot)


def model_of(field, times, strikes, value):
    rows = [[round(value(time, strike), 5) for strike in strikes] for time in times]
    market = {"spot": SPOT, "rate": CURVE, "dividend": DIVIDEND}
    return {"type": "local-volatility", **market, "times": times, "strikes": strikes, field: rows}


MODELS = {
    "implied": model_of(
        "impliedVolatilities", [0.04, 0.1, 0.25, 0.4, 0.6, 0.8, 1], [40, 50, 60, 70, 80, 90, 100, 110, 120, 135, 150, 180], implied
    ),
    "local": model_of(
        "localVolatilities",
        [0.002, 0.1, 0.25, 0.49, 0.51, 0.75, 1],
        [*range(30, 70, 5), *range(70, 140, 2), *range(140, 201, 10)],
        lambda time, strike: local.localVol(time, strike, True),
    ),
}
BARRIERS = [
    ("implied", "call", 100, "upper", 130, 365),
    ("implied", "put", 100, "lower", 70, 365),
    ("implied", "call", 115, "lower", 92, 146),
    ("local", "put", 95, "upper", 108, 365),
    ("local", "call", 95, "upper", 125, 219),
]

cases = []
for number, (name, right, strike, side, level, day) in enumerate(BARRIERS):
    kind = ql.Barrier.UpOut if side == "upper" else ql.Barrier.DownOut
    payoff = ql.PlainVanillaPayoff(ql.Option.Call if right == "call" else ql.Option.Put, strike)
    option = ql.BarrierOption(kind, level, 0, payoff, ql.EuropeanExercise(TODAY + day))
    prices = []
    for size in [120, 240]:
        option.setPricingEngine(ql.FdBlackScholesBarrierEngine(process, size, size, 0, ql.FdmSchemeDesc.Douglas(), True, 0.3))
        prices.append(option.NPV())
    terms = {"right": right, "strike": strike, "knock": "out", side: level, "monitoring": "continuous"}
    # Its error at a barrier falls in proportion to the step. At a flat volatility, extrapolating left a tenth of the gap.
    cases.append(
        {
            "id": f"quantlib-{name}-volatilities-{number}",
            "model": MODELS[name],
            "contract": {"type": "barrier", **terms, "maturity": day / 365},
            "price": 2 * prices[1] - prices[0],
            "uncertainty": abs(prices[1] - prices[0]) / 4,
            "method": "QuantLib, finite differences",
        }
    )
print("[\n" + ",\n".join(json.dumps(case, separators=(",", ":")) for case in cases) + "\n]")
