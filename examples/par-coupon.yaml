# The quarterly coupon that prices a callable note at par, at two volatilities.
name: par coupon
tolerance: 0.002
solve: { field: contract.constants.coupon, price: 100 }
model: { type: black-scholes, spot: 100, volatility: 0.25, dividend: 0.02, rate: 0.03 }
contract:
  type: term-sheet
  constants: { coupon: 2, barrier: 70 }
  state: { hit: 0 }
  events:
    - { dates: { from: 1M, to: 2Y, step: 1M }, when: 'S[1] <= barrier', set: { hit: 1 } }
    - { name: coupon, dates: { from: 3M, to: 2Y, step: 3M }, pay: coupon }
    - { name: call, dates: { from: 3M, to: 21M, step: 3M }, issuerCall: 100 }
    - { name: redemption, dates: 2Y, redeem: 'if(hit, min(S[1], 100), 100)' }
sweep:
  model.volatility: [0.2, 0.3]
