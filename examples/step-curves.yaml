# Curves as they are quoted: implied volatility falls with the expiry, and the zero rate rises.
name: step-curves
model:
  type: black-scholes
  spot: 100
  volatility: { times: [6M, 1Y], implied: [40%, 30%] }
  rate: { times: [6M, 1Y], zeroRates: [2%, 5%] }
contract: { type: put, strike: 100, maturity: 1, exercise: bermudan, dates: 12 }
