name: rogers-5
model: { type: black-scholes, volatility: 0.2, rate: 0.06 }
contract:
  type: call
  underlying: time-average
  strike: 100
  averagedFor: 0.25
  firstExercise: 0.25
  maturity: 2
  exercise: bermudan
  dates: 40
method: { type: coercion, bins: 500, block: 100, primalPaths: 50000, dualPaths: 4000, subPaths: 125 }
sweep:
  contract.averageSoFar: [90, 100, 110]
  model.spot: [80, 90, 100, 110, 120]
