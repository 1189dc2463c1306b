# A note on the worst of two shares, which its issuer may call each quarter.
name: callable-note
tolerance: 0.001
model: { type: black-scholes, spot: [52, 195], volatility: [30%, 22%], dividend: [1%, 3%], correlation: 0.55, rate: 3% }
contract:
  type: term-sheet
  constants: { initial: [50, 200] }
  define: { worst: min(S / initial) }
  state: { hit: 0 }
  events:
    - { name: barrier, dates: { from: 1D, to: 1Y, step: 1D }, when: worst <= 0.65, set: { hit: 1 } }
    - { name: coupon, dates: [3M, 6M, 9M, 1Y], pay: 3 }
    - { name: call, dates: [3M, 6M, 9M], issuerCall: 100 }
    - { name: redemption, dates: 1Y, redeem: '100 * if(hit, min(worst, 1), 1)' }
