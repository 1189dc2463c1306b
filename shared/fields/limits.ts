/** What a study may ask for. Each is checked before anything of that size is allocated; docs/study.md lists them. */
export const LIMITS = {
  assets: 5000,
  /** With a matrix of correlations, whose work grows with their square, and for the papers' methods. */
  assetsWithMatrix: 1000,
  dates: 5000,
  /** Dates, curve knots and a model's finer steps together. */
  steps: 10_000,
  curvePoints: 1000,
  dividends: 20_000,
  /** Of one asset's surface. */
  expiries: 100,
  strikes: 1000,
  window: 1000,
  /** Of a term sheet: its events, those with a choice on one date, its names, the numbers in its state, and its rights. */
  events: 100,
  choicesADate: 4,
  names: 200,
  stateNumbers: 2000,
  rights: 50,
  paths: 2_000_000_000,
  scenarios: 100_000,
  fileBytes: 64 * 1024 * 1024,
  /** Paths are float32, which needs room above and below the spots. */
  smallestPrice: 1e-24,
  largestPrice: 1e24,
  /** Years. */
  maturity: 200,
  /** σ√T of a lognormal asset. Beyond this its mean comes from paths too rare to be sampled. */
  totalVolatility: 5,
  /** |rate × maturity| and |dividend × maturity|. */
  totalGrowth: 15,
} as const;
