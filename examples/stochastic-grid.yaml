# The stochastic grid method at its usual sizes: a call on the better of two assets, with 50 exercise dates.
name: stochastic-grid
model:
  type: black-scholes
  assets: 2
  spot: 90
  volatility: 0.2
  dividend: 0.1
  rate: 0.05
contract:
  type: call
  underlying: max
  strike: 100
  maturity: 3
  exercise: bermudan
  dates: 50
method:
  type: stochastic-grid
  paths: 10000
  basis: 6
