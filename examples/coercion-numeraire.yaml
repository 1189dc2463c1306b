# The right to receive the highest of the last five prices, under both numeraires (after Rogers, 2016, section 3.6).
# Measured in units of the asset, the reward says far more about when to stop, and the bounds close in.
name: coercion-numeraire
model:
  type: black-scholes
  spot: 100
  volatility: 0.5
  rate: 0.05
contract:
  type: call
  underlying: window-max
  window: 5
  strike: 0
  maturity: 0.2
  exercise: bermudan
  dates: 50
method:
  type: coercion
  dualPaths: 1000
sweep:
  method.numeraire: [bank, asset]
