# Longstaff and Schwartz's (2001) put, exercisable at any time. The price is 4.4866.
name: american-put
model: { type: black-scholes, spot: 36, volatility: 0.2, rate: 0.06 }
contract: { type: put, strike: 40, maturity: 1, exercise: american }
