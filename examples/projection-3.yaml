# An American put on the sum of three assets (Bayer, Häppölä and Tempone, 2019, section 3.5.2).
name: projection-3
model:
  type: black-scholes
  spot: 100
  volatility: [0.2, 0.15, 0.1]
  correlation:
    - [1, 0.8, 0.3]
    - [0.8, 1, 0.1]
    - [0.3, 0.1, 1]
  rate: 0.05
contract:
  type: put
  weights: 1
  strike: 300
  maturity: 0.5
  exercise: american
method: projection
