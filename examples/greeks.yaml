# Every Greek of a call on the better of two assets. `greeks: true` gives only delta, vega and rho.
name: greeks
greeks: all
model: { type: black-scholes, spot: [100, 95], volatility: [0.2, 0.3], dividend: 0.1, correlation: 0.3, rate: 0.05 }
contract: { type: call, underlying: max, strike: 100, maturity: 3, exercise: bermudan, dates: 9 }
