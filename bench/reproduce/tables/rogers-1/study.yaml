name: rogers-1
model: { type: black-scholes, spot: 100, volatility: 0.6, rate: 0.06 }
contract: { type: put, underlying: min, strike: 100, maturity: 0.5, exercise: bermudan, dates: 40 }
method: { type: coercion, bins: 200, block: 200, primalPaths: 50000, dualPaths: 400, subPaths: 60 }
sweep:
  model.assets: [2, 3, 4, 5, 10, 15, 30, 60]
