# The volatility at which an American put is worth its quote, and whether to exercise it today.
name: implied volatility
solve: { field: model.volatility, price: 12.2 }
model: { type: black-scholes, spot: 100, volatility: 0.2, rate: 0.06 }
contract: { type: put, strike: 105, maturity: 1, exercise: american }
