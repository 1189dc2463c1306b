name: rogers-7
model: { type: black-scholes, spot: 100, volatility: 0.5, rate: 0.05 }
contract: { type: call, underlying: window-max, strike: 0, maturity: 2, exercise: bermudan, dates: 500 }
method: { type: coercion, bins: 250, block: 60, primalPaths: 50000, dualPaths: 4000, subPaths: 25, numeraire: asset }
sweep:
  contract.window: [5, 10, 15, 20, 25]
