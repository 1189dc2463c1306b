# An American put on the geometric mean of three assets, which is worth 1.5597 (Berridge and Schumacher, Table 5.1).
name: irregular-grid
model:
  type: black-scholes
  assets: 3
  spot: 40
  volatility: 0.2
  correlation: 0.25
  rate: 0.06
contract:
  type: put
  underlying: geometric
  strike: 40
  maturity: 1
  exercise: american
method:
  type: irregular-grid
  points: 20000
  extrapolate: true
