name: rogers-6
model: { type: black-scholes, volatility: 0.2, rate: 0.06 }
contract:
  type: call
  underlying: time-average
  strike: floating
  averagedFor: 0.25
  averageSoFar: 100
  firstExercise: 0.25
  maturity: 2
  exercise: bermudan
  dates: 40
method: { type: coercion, bins: 200, block: 100, primalPaths: 50000, dualPaths: 4000, subPaths: 50, numeraire: asset }
sweep:
  model.spot: [80, 90, 100, 110, 120]
