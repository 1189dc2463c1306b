# An American call, which is worth exercising only just before the share goes ex.
name: cash-dividends
valuationDate: 2027-01-15
model:
  type: black-scholes
  spot: 100
  volatility: 30%
  rate: 5%
  discreteDividends:
    - { time: 2027-05-06, amount: 3 }
    - { time: 2027-11-04, amount: 3 }
contract: { type: call, strike: 100, maturity: 2027-12-17, exercise: american }
