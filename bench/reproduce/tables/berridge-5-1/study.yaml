name: berridge-5-1
model: { type: black-scholes, spot: 40, volatility: 0.2, correlation: 0.25, rate: 0.06 }
contract: { type: put, underlying: geometric, strike: 40, maturity: 1, dates: 10 }
method: { type: irregular-grid, points: 50000 }
sweep:
  model.assets: [3, 4, 5, 6, 7, 8, 9, 10]
  contract.exercise: [bermudan, american]
