"""Prices a study (JSON, first argument) by Longstaff and Schwartz (2001) as a quant would write it, and prints JSON."""

import json
import sys
import time

import numpy as np

study = json.loads(sys.argv[1])
model, contract = study["model"], study["contract"]
assets, dates = model["assets"], contract["dates"]
dt = contract["maturity"] / dates
rho, sigma = model.get("correlation", 0.0), model["volatility"]
factor = np.linalg.cholesky(np.full((assets, assets), rho) + (1 - rho) * np.eye(assets))
drift = (model["rate"] - model["dividend"] - sigma**2 / 2) * dt
random = np.random.default_rng(1)


def simulate(pairs):
    """Yields the prices of antithetic pairs of paths, in units of the strike, at each date after today."""
    prices = np.full((2 * pairs, assets), model["spot"] / contract["strike"])
    for _ in range(dates):
        shocks = sigma * np.sqrt(dt) * random.standard_normal((pairs, assets)) @ factor.T
        prices = prices * np.exp(drift + np.vstack([shocks, -shocks]))
        yield prices


def reward(prices, date):
    underlying = prices.max(axis=1) if contract["underlying"] == "max" else prices.mean(axis=1)
    sign = 1 if contract["type"] == "call" else -1
    return np.maximum(sign * (underlying - 1), 0) * np.exp(-model["rate"] * dt * date)


def basis(prices):
    """A cubic in the underlying, with the runners-up of a maximum."""
    if contract["underlying"] != "max":
        return np.vander(prices.mean(axis=1), 4)
    third, second, first = np.sort(prices, axis=1)[:, -3:].T
    return np.column_stack([np.vander(first, 4), second, second**2, first * second, third, third**2, first * third])


def fit():
    paths = list(simulate(20_000))
    cash = reward(paths[-1], dates)
    coefficients = {}
    for date in range(dates - 1, 0, -1):
        now = reward(paths[date - 1], date)
        live = np.flatnonzero(now > 0)
        terms = basis(paths[date - 1][live])
        coefficients[date] = np.linalg.lstsq(terms, cash[live], rcond=None)[0]
        stopping = live[now[live] >= terms @ coefficients[date]]
        cash[stopping] = now[stopping]
    return coefficients


def follow(coefficients, pairs):
    cash = np.zeros(2 * pairs)
    for date, prices in enumerate(simulate(pairs), start=1):
        now = reward(prices, date)
        live = np.flatnonzero((now > 0) & (cash == 0))
        if date < dates:
            live = live[now[live] >= basis(prices[live]) @ coefficients[date]]
        cash[live] = now[live]
    return contract["strike"] * (cash[:pairs] + cash[pairs:]) / 2


started = time.perf_counter()
values = follow(fit(), 200_000)
error = values.std(ddof=1) / np.sqrt(values.size)
print(json.dumps({"value": values.mean(), "stdError": error, "seconds": time.perf_counter() - started}))
