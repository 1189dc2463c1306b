# Clarke and Parrott's (1999) parameters.
name: heston
model:
  type: heston
  spot: 10
  rate: 0.1
  variance: 0.0625
  longVariance: 0.16
  meanReversion: 5
  volOfVariance: 0.9
  spotVarianceCorrelation: 0.1
contract: { type: put, strike: 10, maturity: 0.25, exercise: bermudan, dates: 10 }
