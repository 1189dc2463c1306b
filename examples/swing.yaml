# A swing: the holder may sell at 100 on any three of twelve month ends.
name: swing
model: { type: black-scholes, spot: 100, volatility: 30%, rate: 5% }
contract:
  type: term-sheet
  rights: 3
  events:
    - { name: sale, dates: { from: 1M, to: 1Y, step: 1M }, exercise: '100 - S[1]' }
