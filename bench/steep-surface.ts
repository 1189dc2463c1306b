// A made-up equity market with a steep smile and cash dividends, whose European prices are known from its quotes.

const SPOT = 100;
const RATE = 0.03;
const EXPIRIES = [1 / 12, 2 / 12, 0.25, 0.5, 0.75, 1, 1.5, 2, 3];
const STRIKES = [40, 50, 60, 70, 75, 80, 85, 90, 95, 97.5, 100, 102.5, 105, 110, 115, 120, 130, 150];
const DIVIDENDS = Array.from({ length: 6 }, (_, i) => ({ time: 0.2 + i / 2, amount: 2 }));

export function steepForward(time: number): number {
  const paid = DIVIDENDS.filter((dividend) => dividend.time <= time);
  const cash = paid.reduce((total, dividend) => total + dividend.amount * Math.exp(-RATE * dividend.time), 0);
  return (SPOT - cash) * Math.exp(RATE * time);
}

/** Gatheral and Jacquier's (2014) SSVI. From 90% to 110% it falls by 17 volatility points at a month, and by 7 at a year. */
export function steepVolatility(time: number, strike: number): number {
  const [rho, eta] = [-0.7, 1.05];
  const atForward = (0.22 - 0.03 * Math.exp(-2 * time)) ** 2 * time;
  const x = (eta / Math.sqrt(atForward * (1 + atForward))) * Math.log(strike / steepForward(time));
  return Math.sqrt(((atForward / 2) * (1 + rho * x + Math.sqrt((x + rho) ** 2 + 1 - rho * rho))) / time);
}

/** As a study's `model`, with quotes rounded to a hundredth of a point. */
export const steepModel = {
  type: 'local-volatility',
  spot: SPOT,
  rate: RATE,
  discreteDividends: DIVIDENDS,
  surface: {
    times: EXPIRIES,
    strikes: STRIKES,
    volatilities: EXPIRIES.map((time) => STRIKES.map((strike) => Number(steepVolatility(time, strike).toFixed(4)))),
  },
};
