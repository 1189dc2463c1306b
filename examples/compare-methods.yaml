# Several methods on one option. Bounds that contradict each other draw a warning.
name: methods-compared
model:
  type: black-scholes
  assets: 2
  spot: 100
  volatility: 20%
  dividend: 10%
  rate: 5%
contract:
  type: call
  underlying: max
  strike: 100
  maturity: 3Y
  exercise: bermudan
  dates: 9
method: [regression, coercion, ssap, stochastic-grid]
