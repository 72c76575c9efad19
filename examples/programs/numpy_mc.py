"""Plain Monte Carlo in NumPy for an arithmetic Asian under Black-Scholes."""
import json, sys
import numpy as np

KNOWN = {"type", "spot", "rate", "dividend", "volatility", "asOf", "right", "strike", "monitoring", "maturity"}
NEUTRAL = {"notional": 1, "average": "arithmetic"}


def price(model, contract, samples, random):
    others = [k for k, v in {**model, **contract}.items() if k not in KNOWN and NEUTRAL.get(k) != v]
    dates = contract.get("monitoring")
    if (model["type"], contract["type"]) != ("black-scholes", "asian") or others or not isinstance(dates, int):
        return {"error": "it prices only a plain asian on evenly spaced dates, under black-scholes"}
    dt, volatility = contract["maturity"] / dates, model["volatility"]
    drift = (model["rate"] - model["dividend"] - volatility**2 / 2) * dt
    log_returns, total = np.zeros((2, samples))
    for _ in range(dates):
        log_returns += random.normal(drift, volatility * dt**0.5, samples)
        total += np.exp(log_returns)
    margins = (model["spot"] * total / dates - contract["strike"]) * (1 if contract["right"] == "call" else -1)
    payoffs = np.exp(-model["rate"] * contract["maturity"]) * np.maximum(margins, 0)
    std_error = payoffs.std(ddof=1) / samples**0.5
    return {"estimate": payoffs.mean(), "stdError": std_error, "probability": (margins > 0).mean()}


for line in sys.stdin:
    run = json.loads(line)
    random = np.random.default_rng(run["seed"])
    print(json.dumps(price(run["model"], run["contract"], run["estimator"]["samples"], random)), flush=True)
