name: barraquand-1
model: { type: black-scholes, spot: 40, rate: 0.05 }
contract: { underlying: max, exercise: bermudan, dates: 10 }
method: { type: ssap, paths: 100000, cells: 100 }
sweep:
  contract.type: [call, put]
  model.volatility: [0.2, 0.4]
  # 1, 4 and 7 months of 30 days.
  contract.maturity: [0.0821917808219178, 0.3287671232876712, 0.5753424657534246]
  contract.strike: [35, 40, 45]
