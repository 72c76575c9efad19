"""Finds the coarsest grid on which QuantLib prices a Heston barrier within an error. Reads and writes JSON."""

import json
import math
import sys
import time

import QuantLib as ql

job = json.load(sys.stdin)
model, contract = job["model"], job["contract"]

# 360 days make a year, so that halves and quarters are whole days.
today, days = ql.Date(1, 1, 2025), ql.Actual360()
ql.Settings.instance().evaluationDate = today
rate, dividend = (ql.YieldTermStructureHandle(ql.FlatForward(today, model[r], days)) for r in ("rate", "dividend"))
spot = ql.QuoteHandle(ql.SimpleQuote(model["spot"]))
process = ql.HestonProcess(rate, dividend, spot, *(model[name] for name in ("v0", "kappa", "theta", "xi", "rho")))

side, level = ("Up", contract["upper"]) if "upper" in contract else ("Down", contract["lower"])
option = ql.BarrierOption(
    getattr(ql.Barrier, side + contract["knock"].title()),
    level,
    0,
    ql.PlainVanillaPayoff(getattr(ql.Option, contract["right"].title()), contract["strike"]),
    ql.EuropeanExercise(today + round(360 * contract["maturity"])),
)


def solve(grid: list[int]) -> dict:
    """The grid has so many points in time, spot and variance."""
    option.setPricingEngine(ql.FdHestonBarrierEngine(ql.HestonModel(process), *grid))
    start = time.process_time()
    error = option.NPV() / job["price"] - 1
    return {"grid": grid, "error": error, "cpuSeconds": time.process_time() - start}


def refined(solved: dict) -> dict:
    """Doubles whichever of the three moves the price most, since each barrier needs a grid of its own shape."""
    grids = ([2 * n if axis == doubled else n for axis, n in enumerate(solved["grid"])] for doubled in range(3))
    return max(map(solve, grids), key=lambda finer: abs(finer["error"] - solved["error"]))


# The next grid must be within the error too, so that an error that is only changing sign does not count.
best = solve([20, 20, 10])
while 2 * math.prod(best["grid"]) <= job["mostPoints"]:
    finer = refined(best)
    if max(abs(best["error"]), abs(finer["error"])) <= job["error"]:
        break
    best = finer
print(json.dumps(best))
