"""Draws trades at random and prices them with QuantLib (Debian's quantlib-python; the stored ones are from 1.29).

    /usr/bin/python3 bench/peers/quantlib-cases.py [SEED] > libs/testing/src/quantlib-cases.json
"""

import json
import math
import random
import sys

import QuantLib as ql

TODAY = ql.Date(31, 8, 2027)
DAYS = ql.Actual365Fixed()
SPOT = 100
TENORS = ["1M", "6M", "1Y", "2Y", "5Y"]
RIGHTS = {"call": ql.Option.Call, "put": ql.Option.Put}

ql.Settings.instance().evaluationDate = TODAY
draw = random.Random(int(sys.argv[1]) if len(sys.argv) > 1 else 1)


def between(low, high, digits=4):
    return round(draw.uniform(low, high), digits)


def date_of(time):
    return ql.DateParser.parseISO(time) if "-" in time else TODAY + ql.Period(time)


def years_to(time):
    return DAYS.yearFraction(TODAY, date_of(time))


def some_date(first=60, last=1000):
    return (TODAY + draw.randint(first, last)).ISO()


def flat_market():
    return {"asOf": TODAY.ISO(), "spot": SPOT, "rate": between(-0.01, 0.09), "dividend": between(0, 0.05)}


def curved_market():
    level, slope = between(0, 0.06), between(-0.03, 0.03)
    rates = [round(level + slope * math.exp(-years_to(tenor)), 4) for tenor in TENORS]
    factors = [round(math.exp(-between(0.01, 0.03) * years_to(tenor)), 6) for tenor in TENORS]
    curves = {"rate": {"times": TENORS, "zeroRates": rates}, "dividend": {"times": TENORS, "discountFactors": factors}}
    return {**flat_market(), **curves}


def black_scholes(market, by_term=False):
    level, short = between(0.12, 0.4), between(-0.04, 0.12)
    terms = [round(level + short * math.exp(-2 * years_to(tenor)), 4) for tenor in TENORS]
    volatility = {"times": TENORS, "volatilities": terms} if by_term else level
    return {"type": "black-scholes", **market, "volatility": volatility}


def heston(market):
    variance = {"v0": between(0.02, 0.08), "kappa": between(1, 3), "theta": between(0.03, 0.08)}
    return {"type": "heston", **market, **variance, "xi": between(0.3, 0.7), "rho": between(-0.8, -0.3)}


def level_at(deviations, model, maturity):
    """The spot that is about so many standard deviations away."""
    volatility = model.get("volatility", 0.22)
    volatility = volatility["volatilities"][2] if isinstance(volatility, dict) else volatility
    return round(SPOT * math.exp(deviations * volatility * math.sqrt(years_to(maturity))), 2)


def yield_curve(rate):
    if not isinstance(rate, dict):
        return ql.YieldTermStructureHandle(ql.FlatForward(TODAY, rate, DAYS))
    times = rate["times"]
    factors = rate.get("discountFactors") or [math.exp(-r * years_to(t)) for r, t in zip(rate["zeroRates"], times)]
    return ql.YieldTermStructureHandle(ql.DiscountCurve([TODAY, *map(date_of, times)], [1, *factors], DAYS))


def process(model):
    spot = ql.QuoteHandle(ql.SimpleQuote(SPOT))
    rate, dividend = yield_curve(model["rate"]), yield_curve(model["dividend"])
    if model["type"] == "heston":
        return ql.HestonProcess(rate, dividend, spot, *(model[name] for name in ["v0", "kappa", "theta", "xi", "rho"]))
    volatility = model["volatility"]
    if isinstance(volatility, dict):
        surface = ql.BlackVarianceCurve(TODAY, list(map(date_of, volatility["times"])), volatility["volatilities"], DAYS)
    else:
        surface = ql.BlackConstantVol(TODAY, ql.NullCalendar(), volatility, DAYS)
    return ql.BlackScholesMertonProcess(spot, dividend, rate, ql.BlackVolTermStructureHandle(surface))


def payoff(contract):
    return ql.PlainVanillaPayoff(RIGHTS[contract["right"]], contract["strike"])


def expiry(contract):
    return ql.EuropeanExercise(date_of(contract["maturity"]))


def value(option, engine):
    option.setPricingEngine(engine)
    return option.NPV()


def closed_form(option, engine, scale=1):
    """QuantLib's normal distribution function is good to about 1e-16, absolutely."""
    price = scale * value(option, engine)
    return {"price": price, "uncertainty": 1e-8 * abs(price) + 1e-13 * abs(scale), "method": "QuantLib, closed form"}


def finite_differences(option, engine_of):
    coarse, fine = (value(option, engine_of(size)) for size in [1000, 2000])
    return {"price": fine, "uncertainty": 2 * abs(fine - coarse), "method": "QuantLib, finite differences"}


def struck(kind, model, deviations):
    """An option that is so many deviations out of the money."""
    right, maturity = draw.choice(list(RIGHTS)), some_date()
    strike = level_at(deviations if right == "call" else -deviations, model, maturity)
    return {"type": kind, "right": right, "strike": strike, "maturity": maturity}


def curves(far):
    model = black_scholes(curved_market(), by_term=True)
    contract = {**struck("european", model, 1 + 3.5 * far), "notional": draw.choice([-5000, 250])}
    option = ql.VanillaOption(payoff(contract), expiry(contract))
    return model, contract, closed_form(option, ql.AnalyticEuropeanEngine(process(model)), contract["notional"])


def heston_curves(far):
    model = heston(curved_market())
    contract = struck("european", model, 0.5 + 2.5 * far)
    engine = ql.AnalyticHestonEngine(ql.HestonModel(process(model)), 1e-13, 1_000_000)
    price = value(ql.VanillaOption(payoff(contract), expiry(contract)), engine)
    return model, contract, {"price": price, "uncertainty": 1e-9, "method": "QuantLib, Fourier"}


def with_barrier(contract, model, knock, deviations):
    """The contract with one barrier, and QuantLib's name and level for it."""
    side = draw.choice(["lower", "upper"])
    level = level_at(deviations if side == "upper" else -deviations, model, contract["maturity"])
    kind = getattr(ql.Barrier, ("Up" if side == "upper" else "Down") + knock.title())
    return {**contract, "knock": knock, side: level, "monitoring": "continuous"}, kind, level


def rebate(knock, far):
    model = black_scholes(flat_market())
    # Far out, the option and the rebate are both rare.
    distance = between(0.3, 1.2) if not far else between(4, 5) if knock == "out" else between(0.001, 0.003)
    contract, kind, level = with_barrier(struck("barrier", model, 0.3 + 3.5 * far), model, knock, distance)
    contract["rebate"] = between(1, 8, 1)
    option = ql.BarrierOption(kind, level, contract["rebate"], payoff(contract), expiry(contract))
    return model, contract, closed_form(option, ql.AnalyticBarrierEngine(process(model)))


def one_touch(paid_at, far):
    model = black_scholes(flat_market())
    terms = {"type": "touch", "maturity": some_date(200, 2500), "payout": 100, "paidAt": paid_at}
    contract, _, level = with_barrier(terms, model, "in", between(0.05, 0.5) + 4.5 * far)
    cash = ql.CashOrNothingPayoff(RIGHTS["call" if "upper" in contract else "put"], level, 100)
    option = ql.VanillaOption(cash, ql.AmericanExercise(TODAY, date_of(contract["maturity"]), paid_at == "maturity"))
    return model, contract, closed_form(option, ql.AnalyticDigitalAmericanEngine(process(model)))


def double_no_touch(far):
    model, maturity = black_scholes(flat_market()), some_date()
    lower, upper = (level_at(side * between(0.8, 1.3) * (0.3 if far else 1), model, maturity) for side in [-1, 1])
    terms = {"knock": "out", "lower": lower, "upper": upper, "monitoring": "continuous", "maturity": maturity}
    cash = ql.CashOrNothingPayoff(ql.Option.Call, 0, 1)
    option = ql.DoubleBarrierOption(ql.DoubleBarrier.KnockOut, lower, upper, 0, cash, expiry(terms))
    return model, {"type": "touch", **terms}, closed_form(option, ql.AnalyticDoubleBarrierBinaryEngine(process(model)))


def seasoned_lookback(far):
    model = black_scholes(flat_market())
    contract = {**struck("lookback", model, 0.2 + 4 * far), "monitoring": "continuous"}
    is_floating = not far and draw.random() < 0.5
    side = 1 if (contract["right"] == "call") != is_floating else -1
    extremum = contract["extremum"] = level_at(side * between(0.1, 0.8), model, contract["maturity"])
    if is_floating:
        del contract["strike"]
        floating = ql.FloatingTypePayoff(RIGHTS[contract["right"]])
        option = ql.ContinuousFloatingLookbackOption(extremum, floating, expiry(contract))
        return model, contract, closed_form(option, ql.AnalyticContinuousFloatingLookbackEngine(process(model)))
    option = ql.ContinuousFixedLookbackOption(extremum, payoff(contract), expiry(contract))
    return model, contract, closed_form(option, ql.AnalyticContinuousFixedLookbackEngine(process(model)))


def seasoned_geometric(far):
    model = black_scholes(flat_market())
    contract = {**struck("asian", model, 0.1 + 1.8 * far), "average": "geometric"}
    days = sorted(draw.sample(range(1, date_of(contract["maturity"]) - TODAY), 9))
    dates = [*(TODAY + day for day in days), date_of(contract["maturity"])]
    past = [between(90, 110, 1) for _ in range(3)]
    contract.update(monitoring=[date.ISO() for date in dates], pastFixings=past)
    terms = [math.prod(past), len(past), dates, payoff(contract), expiry(contract)]
    option = ql.DiscreteAveragingAsianOption(ql.Average.Geometric, *terms)
    return model, contract, closed_form(option, ql.AnalyticDiscreteGeometricAveragePriceAsianEngine(process(model)))


def continuous_geometric(far):
    model = black_scholes(flat_market())
    contract = {**struck("asian", model, 0.1 + 2.5 * far), "average": "geometric", "monitoring": "continuous"}
    option = ql.ContinuousAveragingAsianOption(ql.Average.Geometric, payoff(contract), expiry(contract))
    return model, contract, closed_form(option, ql.AnalyticContinuousGeometricAveragePriceAsianEngine(process(model)))


def with_dividends(model, contract):
    """The model with half-yearly dividends, and their dates and amounts."""
    dates = [TODAY + day for day in range(draw.randint(10, 50), date_of(contract["maturity"]) - TODAY, 182)]
    amounts = [between(1, 4, 2) for _ in dates]
    dividends = [{"time": date.ISO(), "amount": amount} for date, amount in zip(dates, amounts)]
    return {**model, "cashDividends": dividends}, dates, amounts


def cash_dividends(far):
    model = black_scholes(curved_market())
    contract = struck("european", model, 2.5 * far)
    model, dates, amounts = with_dividends(model, contract)
    option = ql.DividendVanillaOption(payoff(contract), expiry(contract), dates, amounts)
    return model, contract, finite_differences(option, lambda n: ql.FdBlackScholesVanillaEngine(process(model), n, n, 2))


FAMILIES = {
    "curves": curves,
    "heston-curves": heston_curves,
    "rebate-out": lambda far: rebate("out", far),
    "rebate-in": lambda far: rebate("in", far),
    "paid-at-touch": lambda far: one_touch("touch", far),
    "paid-at-maturity": lambda far: one_touch("maturity", far),
    "double-no-touch": double_no_touch,
    "seasoned-lookback": seasoned_lookback,
    "seasoned-geometric": seasoned_geometric,
    "continuous-geometric": continuous_geometric,
    "cash-dividends": cash_dividends,
}

cases = []
for family, make in FAMILIES.items():
    for number in range(4):
        model, contract, priced = make(number % 2)
        cases.append({"id": f"quantlib-{family}-{number}", "model": model, "contract": contract, **priced})
print("[\n" + ",\n".join(json.dumps(case, separators=(",", ":")) for case in cases) + "\n]")
