"""Prices an American study (JSON, first argument) with one of QuantLib's deterministic engines, and prints JSON.

The second argument is "fixed-point", or the nodes on each axis of a finite-difference mesh, which has as many steps.
"""

import json
import sys
import time

import QuantLib as ql

study, engine_name = json.loads(sys.argv[1]), sys.argv[2]
model, contract = study["model"], study["contract"]

today = ql.Date(1, 1, 2020)
ql.Settings.instance().evaluationDate = today
# Under Actual/360 the maturities used here are whole days.
day_count = ql.Actual360()
exercise = ql.AmericanExercise(today, today + round(360 * contract["maturity"]))


def flat(rate):
    return ql.YieldTermStructureHandle(ql.FlatForward(today, rate, day_count))


def process():
    volatility = ql.BlackConstantVol(today, ql.NullCalendar(), model["volatility"], day_count)
    return ql.BlackScholesMertonProcess(
        ql.QuoteHandle(ql.SimpleQuote(model["spot"])),
        flat(model.get("dividend", 0.0)),
        flat(model["rate"]),
        ql.BlackVolTermStructureHandle(volatility),
    )


payoff = ql.PlainVanillaPayoff(ql.Option.Call if contract["type"] == "call" else ql.Option.Put, contract["strike"])
if model.get("assets", 1) == 2:
    on_pair = {
        "max": lambda: ql.MaxBasketPayoff(payoff),
        "min": lambda: ql.MinBasketPayoff(payoff),
        "basket": lambda: ql.AverageBasketPayoff(payoff, 2),
    }
    nodes = int(engine_name)
    option = ql.BasketOption(on_pair[contract["underlying"]](), exercise)
    engine = ql.Fd2dBlackScholesVanillaEngine(process(), process(), model.get("correlation", 0.0), nodes, nodes, nodes)
elif engine_name == "fixed-point":
    option, engine = ql.VanillaOption(payoff, exercise), ql.QdFpAmericanEngine(process())
else:
    nodes = int(engine_name)
    option, engine = ql.VanillaOption(payoff, exercise), ql.FdBlackScholesVanillaEngine(process(), nodes, nodes)

option.setPricingEngine(engine)
started = time.process_time()
value = option.NPV()
print(json.dumps({"value": value, "cpuSeconds": time.process_time() - started}))
