# A put on the difference of two correlated assets, exercisable on uneven dates.
name: spread
model:
  type: black-scholes
  spot: [100, 90]
  volatility: [0.4, 0.25]
  dividend: [0.02, 0.05]
  correlation: 0.6
  rate: 0.08
contract:
  type: put
  weights: [1, -1]
  strike: 10
  maturity: 1
  exercise: bermudan
  dates: [0.1, 0.25, 0.5, 1]
