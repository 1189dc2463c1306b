# Pays the highest of the last five weekly prices, or their range.
name: windows
model: { type: black-scholes, spot: 100, volatility: 0.5, rate: 0.05 }
contract: { type: call, strike: 0, window: 5, maturity: 1, exercise: bermudan, dates: 52 }
sweep:
  contract.underlying: [window-max, window-range]
