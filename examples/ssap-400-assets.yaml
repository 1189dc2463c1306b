# The largest case of Barraquand and Martineau (1995): a call on the best of 400 assets.
# Without dividends it never pays to exercise early, so the price is the European one, 37.91.
name: ssap-400-assets
model:
  type: black-scholes
  assets: 400
  spot: 40
  volatility: 0.4
  rate: 0.05
contract:
  type: call
  underlying: max
  strike: 40
  maturity: 0.3287671232876712 # 120 days
  exercise: bermudan
  dates: 10
method:
  type: ssap
  paths: 100000
  cells: 100
