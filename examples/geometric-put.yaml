# A geometric mean is lognormal, so this ten-asset put has a known price, 1.1779.
name: geometric-put
model: { type: black-scholes, assets: 10, spot: 40, volatility: 0.2, correlation: 0.25, rate: 0.06 }
contract: { type: put, underlying: geometric, strike: 40, maturity: 1, exercise: bermudan, dates: 10 }
