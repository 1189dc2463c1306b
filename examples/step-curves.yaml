# Volatility falls and the rate rises after half a year.
name: step-curves
model:
  type: black-scholes
  spot: 100
  volatility: { times: [0.5, 1], values: [0.4, 0.15] }
  rate: { times: [0.5, 1], values: [0.02, 0.08] }
contract: { type: put, strike: 100, maturity: 1, exercise: bermudan, dates: 12 }
