# A price surface. With --out DIR, the report draws it as a heat map.
name: max-call-surface
model:
  type: black-scholes
  assets: 3
  spot: 100
  dividend: 10%
  rate: 5%
contract:
  type: call
  underlying: max
  strike: 100
  maturity: 1Y
  exercise: bermudan
  dates: 4
sweep:
  model.volatility: [15%, 20%, 25%, 30%]
  model.correlation: { from: 0, to: 0.75, step: 0.25 }
