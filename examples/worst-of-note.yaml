# A callable note on the worst of three made-up shares, with all its market data in one workbook.
name: worst-of-note
valuationDate: 2027-01-15
tolerance: 0.002
model:
  type: local-volatility
  market: data/three-shares.xlsx#Shares
  correlation: data/three-shares.xlsx#Correlation
  rate: data/three-shares.xlsx#Rates
  discreteDividends: data/three-shares.xlsx#Dividends
  surface: data/three-shares.xlsx#Smiles
  discountSpread: 60bp
contract:
  type: term-sheet
  constants: { initial: [48.2, 126.5, 81.4], coupon: 3.25 }
  define: { worst: min(S / initial) }
  events:
    - { name: coupon, dates: { from: 2027-04-15, to: 2028-07-15, step: 3M }, when: worst >= 0.7, pay: coupon }
    - { name: call, dates: { from: 2027-07-15, to: 2028-04-15, step: 3M }, issuerCall: 100 }
    - { name: redemption, dates: 2028-07-15, redeem: '100 * if(worst >= 0.6, 1, worst)' }
