# A call on an average that began three months ago, locked for three more; at a fixed strike and at the current price.
name: asian
model: { type: black-scholes, spot: 100, volatility: 0.2, rate: 0.06 }
contract:
  type: call
  underlying: time-average
  averagedFor: 0.25
  averageSoFar: 100
  firstExercise: 0.25
  maturity: 2
  exercise: bermudan
  dates: 40
sweep:
  contract.strike: [100, floating]
