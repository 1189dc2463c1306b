name: barraquand-5
model: { type: black-scholes, assets: 10, spot: 40, volatility: 0.4, rate: 0.05 }
contract: { type: put, underlying: max, exercise: bermudan, dates: 10 }
method: { type: ssap, paths: 100000, cells: 100 }
sweep:
  model.correlation: [0, 0.5, 1]
  # 1, 4 and 7 months of 30 days.
  contract.maturity: [0.0821917808219178, 0.3287671232876712, 0.5753424657534246]
  contract.strike: [35, 40, 45]
