# Delta and vega for each asset, and rho.
name: greeks
greeks: true
model: { type: black-scholes, spot: [100, 95], volatility: [0.2, 0.3], dividend: 0.1, correlation: 0.3, rate: 0.05 }
contract: { type: call, underlying: max, strike: 100, maturity: 3, exercise: bermudan, dates: 9 }
