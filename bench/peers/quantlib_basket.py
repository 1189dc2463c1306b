"""Prices a study (JSON, first argument) with QuantLib's Longstaff-Schwartz basket engine, and prints JSON."""

import json
import sys
import time

import QuantLib as ql

study = json.loads(sys.argv[1])
model, contract = study["model"], study["contract"]
assets = model["assets"]

today = ql.Date(1, 1, 2020)
ql.Settings.instance().evaluationDate = today
# Under Actual/360 the maturities and periods used here are whole days.
day_count = ql.Actual360()
expiry = today + round(360 * contract["maturity"])


def flat(rate):
    return ql.YieldTermStructureHandle(ql.FlatForward(today, rate, day_count))


volatility = ql.BlackConstantVol(today, ql.NullCalendar(), model["volatility"], day_count)
process = ql.BlackScholesMertonProcess(
    ql.QuoteHandle(ql.SimpleQuote(model["spot"])),
    flat(model["dividend"]),
    flat(model["rate"]),
    ql.BlackVolTermStructureHandle(volatility),
)
correlation = [[1.0 if i == j else model.get("correlation", 0.0) for j in range(assets)] for i in range(assets)]

vanilla = ql.PlainVanillaPayoff(ql.Option.Call if contract["type"] == "call" else ql.Option.Put, contract["strike"])
payoff = ql.MaxBasketPayoff(vanilla) if contract["underlying"] == "max" else ql.AverageBasketPayoff(vanilla, assets)
# The engine allows exercise at each of its time steps, which are the contract's dates.
option = ql.BasketOption(payoff, ql.AmericanExercise(today, expiry))
option.setPricingEngine(
    ql.MCAmericanBasketEngine(
        ql.StochasticProcessArray([process] * assets, correlation),
        "pseudorandom",
        timeSteps=contract["dates"],
        antitheticVariate=True,
        requiredSamples=200_000,
        nCalibrationSamples=20_000,
        seed=1,
    )
)

started = time.perf_counter()
value = option.NPV()
print(json.dumps({"value": value, "stdError": option.errorEstimate(), "seconds": time.perf_counter() - started}))
