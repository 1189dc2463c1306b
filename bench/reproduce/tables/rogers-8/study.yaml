name: rogers-8
model: { type: black-scholes, spot: 100, volatility: 0.5, rate: 0.05 }
contract: { type: call, underlying: window-range, strike: 0, maturity: 2, exercise: bermudan, dates: 250 }
method: { type: coercion, bins: 200, block: 50, primalPaths: 50000, dualPaths: 4000, subPaths: 25, numeraire: asset }
sweep:
  contract.window: [5, 10, 15, 20, 25]
