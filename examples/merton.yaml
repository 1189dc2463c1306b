# A crash of about 55% once in ten years.
name: merton
tolerance: 0.01
model:
  type: merton
  spot: 100
  rate: 0.05
  volatility: 0.15
  jumpIntensity: 0.1
  jumpMean: -0.9
  jumpVolatility: 0.45
contract: { type: put, strike: 100, maturity: 0.25, exercise: bermudan, dates: 10 }
