# A put on the worst of five assets (Rogers, 2016, Table 1).
name: min-put
model: { type: black-scholes, assets: 5, spot: 100, volatility: 0.6, rate: 0.06 }
contract: { type: put, underlying: min, strike: 100, maturity: 0.5, exercise: bermudan, dates: 40 }
