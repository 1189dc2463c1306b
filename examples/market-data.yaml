# A basket put on made-up market data in spreadsheets. The matrix is one triangle, in another order than the assets.
name: sector-basket-put
valuationDate: 2027-01-15
model:
  type: black-scholes
  market: data/assets.csv
  correlation: data/correlation.csv
  rate: 4%
contract:
  type: put
  strike: 100
  maturity: 2027-12-17
  exercise: bermudan
  dates: [2027-03-19, 2027-06-18, 2027-09-17, 2027-12-17]
greeks: true
