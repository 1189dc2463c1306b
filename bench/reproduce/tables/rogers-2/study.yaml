name: rogers-2
model: { type: black-scholes, assets: 5, volatility: 0.2, dividend: 0.1, rate: 0.05 }
contract: { type: call, underlying: max, strike: 100, maturity: 3, exercise: bermudan }
method: { type: coercion, bins: 500, block: 100, primalPaths: 50000, dualPaths: 4000, subPaths: 150 }
sweep:
  contract.dates: [3, 6, 9]
  model.spot: [90, 100, 110]
