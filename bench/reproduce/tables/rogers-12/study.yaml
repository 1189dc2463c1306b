name: rogers-12
model:
  type: stochastic-vol-rates
  assets: 5
  spot: 100
  marketCorrelation: 0.3
  volatilityProcess: { mean: 0.6, meanReversion: 4.5, volatility: 0.3, marketCorrelation: 0.3 }
  rateProcess: { mean: 0.06, meanReversion: 0.02, volatility: 0.12, marketCorrelation: 0.3 }
contract: { type: put, underlying: min, strike: 100, maturity: 0.5, exercise: bermudan, dates: 40 }
method: { type: coercion, bins: 200, block: 50, primalPaths: 50000, dualPaths: 4000, subPaths: 50 }
sweep:
  model.rate: [0, 0.06]
  model.volatility: [0.2, 0.4, 0.6]
