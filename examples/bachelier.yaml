# Three normal assets driven by two factors. The diffusion is in price units.
name: bachelier
model:
  type: bachelier
  spot: [100, 95, 105]
  diffusion:
    - [20, 0]
    - [12, 9]
    - [5, 14]
  rate: 0.05
contract: { type: put, strike: 100, maturity: 0.5, exercise: bermudan, dates: 12 }
