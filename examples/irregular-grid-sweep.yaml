# Six scenarios on one grid. Its linear programs are solved once, and a second run finds them in the cache on disk.
name: irregular-grid-sweep
model:
  type: black-scholes
  assets: 3
  spot: 100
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
  type: irregular-grid
  points: 10000
  primalPaths: 100000
sweep:
  model.volatility: [0.2, 0.3]
  model.correlation: [-0.25, 0, 0.5]
