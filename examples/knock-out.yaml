# A call on the better of two assets, which dies if that one stands at 170 or more at the end of a quarter.
name: knock-out
model: { type: black-scholes, assets: 2, spot: 100, volatility: 0.2, correlation: 0.2, rate: 0.05 }
contract:
  type: call
  underlying: max
  strike: 100
  knockOut: { above: 170 }
  maturity: 3
  exercise: bermudan
  dates: 12
