# The first asset's lead over the second, capped at 25.
name: custom-payoff
model: { type: black-scholes, spot: [100, 105], volatility: [0.3, 0.2], dividend: 0.06, correlation: 0.3, rate: 0.05 }
contract:
  type: custom
  payoff: min(S[1] - S[2], 25)
  maturity: 1
  exercise: bermudan
  dates: 12
