# Rogers (2016), Table 12.
name: stochastic-vol-rates
model:
  type: stochastic-vol-rates
  assets: 5
  spot: 100
  volatility: 0.4
  rate: 0.06
  marketCorrelation: 0.3
  volatilityProcess: { mean: 0.6, meanReversion: 4.5, volatility: 0.3, marketCorrelation: 0.3 }
  rateProcess: { mean: 0.06, meanReversion: 0.02, volatility: 0.12, marketCorrelation: 0.3 }
contract: { type: put, underlying: min, strike: 100, maturity: 0.5, exercise: bermudan, dates: 40 }
