"""A local-volatility and a rough Bergomi step in NumPy: CPU nanoseconds per path-step and the price found, as JSON.

Standard input has the two models. Both price a call at the money that matures in a year, with no rates. Like tailrun's,
the local step is of second order with tabulated coefficients, and the rough one has factors on one driver. All work is
in place, on arrays that fit the cache, and tables are made outside the timing.
"""

import json
import math
import sys
import time

import numpy as np

STEPS, PATHS, CELLS = 252, 8192, 512
DT = 1 / STEPS
random = np.random.default_rng(1)


def local_volatility(model):
    nodes, spacing = np.linspace(-2, 2, CELLS + 1, retstep=True)
    rows = np.array([np.interp(model["spot"] * np.exp(nodes), model["strikes"], row) for row in model["localVolatilities"]])
    tables = []
    for step in range(STEPS):
        shares = [np.interp((step + 0.5) * DT, model["times"], unit) for unit in np.eye(len(rows))]
        variance = (shares @ rows) ** 2 * DT
        quadratic = np.gradient(variance, spacing) / 4
        squared = variance * (1 - 2 * quadratic) - 2 * quadratic**2
        constant = (np.log1p(-2 * quadratic) - squared / (1 - 2 * quadratic)) / 2
        tables.append([(values, np.diff(values, append=values[-1])) for values in (quadratic, np.sqrt(squared), constant)])

    def price():
        x, z, position, move, term = np.zeros((5, PATHS))
        cell = np.zeros(PATHS, dtype=np.intp)
        for table in tables:
            random.standard_normal(out=z)
            np.multiply(x, 1 / spacing, out=position)
            position += CELLS / 2
            cell[:] = position
            position -= cell
            move.fill(0)
            for values, slopes in table:
                move *= z
                move += np.multiply(slopes.take(cell, out=term, mode="clip"), position, out=term)
                move += values.take(cell, out=term, mode="clip")
            x += move
        return model["spot"] * np.maximum(np.expm1(x), 0).mean()

    return price


def rough_bergomi(model):
    """The hybrid multifactor scheme (Rømer 2022): the nearest step is exact, and ten factors carry the older ones."""
    hurst, eta, rho, forward_variance = (model[name] for name in ["hurst", "eta", "rho", "forwardVariance"])
    lags = DT * np.geomspace(1, STEPS, 200)
    kernel = math.sqrt(2 * hurst) * lags ** (hurst - 0.5)
    rates = np.geomspace(0.1, 2 / DT, 10)
    weights = np.linalg.lstsq(np.exp(-np.outer(lags, rates)) / kernel[:, None], np.ones(len(lags)), rcond=None)[0]
    decays = np.exp(-rates * DT)
    weights *= decays * (1 - decays) / (rates * math.sqrt(DT))
    shared = math.sqrt(2 * hurst) * DT**hurst / (hurst + 0.5)
    near = np.array([shared, math.sqrt(DT ** (2 * hurst) - shared**2)])
    spot_loadings = np.array([rho, 0, math.sqrt(1 - rho**2)])

    def price():
        x, y, past, deviation, move = np.zeros((5, PATHS))
        z, factors = np.zeros((3, PATHS)), np.zeros((len(rates), PATHS))
        for step in range(STEPS):
            random.standard_normal(out=z)
            np.multiply(y, eta / 2, out=deviation)
            deviation += math.log(forward_variance * DT) / 2 - eta**2 * (step * DT) ** (2 * hurst) / 4
            np.exp(deviation, out=deviation)
            np.dot(spot_loadings, z, out=move)
            move -= np.multiply(deviation, 0.5, out=y)
            x += np.multiply(move, deviation, out=move)
            np.dot(near, z[:2], out=y)
            y += np.dot(weights, factors, out=past)
            factors *= decays[:, None]
            factors += z[0]
        return model["spot"] * np.maximum(np.expm1(x), 0).mean()

    return price


def measure(price):
    passes = []
    for _ in range(5):
        start = time.process_time()
        passes.append((price(), time.process_time() - start))
    prices, seconds = zip(*passes)
    return {"ns": min(seconds) * 1e9 / PATHS / STEPS, "price": float(np.mean(prices))}


STEP_OF = {"local-volatility": local_volatility, "rough-bergomi": rough_bergomi}
print(json.dumps([measure(STEP_OF[model["type"]](model)) for model in json.load(sys.stdin)]))
