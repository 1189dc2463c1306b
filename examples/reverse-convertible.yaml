# A callable barrier reverse convertible on four shares, part-way through its life, on made-up market data.
name: callable-barrier-reverse-convertible
valuationDate: 2027-01-15
tolerance: 0.002
model:
  type: black-scholes
  market: data/shares.csv
  correlation: data/correlation.csv
  rate: 4%
contract:
  type: term-sheet
  constants: { initial: [95, 100, 110, 90], nominal: 1000, coupon: 3%, barrier: 60% }
  schedules: { quarters: { from: 2027-02-16, to: 2027-11-16, step: 3M } }
  define: { worst: min(S / initial) }
  state: { hit: 0 }
  events:
    - { name: barrier, dates: { from: 2027-01-18, to: 2027-11-16, step: 1D }, when: worst <= barrier, set: { hit: 1 } }
    - { name: coupon, dates: quarters, pay: nominal * coupon, paidAfter: 7D }
    - { name: call, dates: { from: 2027-02-16, to: 2027-08-16, step: 3M }, issuerCall: nominal, paidAfter: 7D }
    - { name: redemption, dates: 2027-11-16, redeem: 'nominal * if(hit, min(worst, 1), 1)', paidAfter: 7D }
