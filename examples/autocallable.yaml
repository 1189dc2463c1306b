# A worst-of autocallable with a coupon memory, a trigger that steps down, and a barrier that is watched weekly.
name: autocallable
tolerance: 0.001
model: { type: black-scholes, spot: [52, 195], volatility: [30%, 22%], dividend: [1%, 3%], correlation: 0.55, rate: 3% }
contract:
  type: term-sheet
  constants: { initial: [50, 200], coupon: 2.5 }
  schedules: { quarters: { from: 3M, to: 18M, step: 3M } }
  define: { worst: min(S / initial) }
  state: { hit: 0, missed: 0 }
  events:
    - { name: barrier, dates: { from: 1W, to: 18M, count: 78 }, when: worst <= 0.6, set: { hit: 1 } }
    - { name: coupon, dates: quarters, when: worst >= 0.75, pay: coupon * (1 + missed) }
    - { name: memory, dates: quarters, set: { missed: 'if(worst >= 0.75, 0, missed + 1)' } }
    - name: autocall
      dates: [6M, 9M, 1Y, 15M]
      values: { trigger: [100%, 100%, 95%, 90%] }
      when: worst >= trigger
      redeem: 100
    - { name: redemption, dates: 18M, redeem: '100 * if(hit, min(worst, 1), 1)' }
