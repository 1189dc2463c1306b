# A call on the best of five assets, at the sizes of Rogers (2016, Table 2), who finds the bounds 25.14 and 26.88.
name: coercion-max-call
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
method:
  type: coercion
  bins: 500
  block: 100
  primalPaths: 50000
  dualPaths: 4000
  subPaths: 150
