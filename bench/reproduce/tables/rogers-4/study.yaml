name: rogers-4
model: { type: black-scholes, spot: 100, correlation: 0.5, rate: 0.03 }
contract: { type: put, underlying: basket, strike: 100, maturity: 0.25, exercise: bermudan, dates: 40 }
method: { type: coercion, bins: 500, block: 200, primalPaths: 50000, dualPaths: 1000, subPaths: 160 }
sweep:
  model.assets: [2, 3, 4, 5, 6]
  model.volatility: [0.19, 0.2, 0.21]
