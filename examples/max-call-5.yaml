# The standard test of high-dimensional pricers (Broadie and Glasserman, 2004): a call on the best of five assets.
name: max-call-5
tolerance: 0.002
model:
  type: black-scholes
  assets: 5
  spot: 100
  volatility: 0.2
  dividend: 0.1
  rate: 0.05
contract:
  type: call
  underlying: max
  strike: 100
  maturity: 3
  exercise: bermudan
  dates: 9
