import type { Document } from '../shared/study/sweep.js';

/** The Bermudan call on the best of several assets that most papers test on (Broadie and Glasserman, 2004). */
export function maxCall(assets: number, tolerance: number, model: Document = {}, contract: Document = {}): Document {
  return {
    tolerance,
    model: { type: 'black-scholes', assets, spot: 100, volatility: 0.2, dividend: 0.1, rate: 0.05, ...model },
    contract: {
      type: 'call',
      underlying: 'max',
      strike: 100,
      maturity: 3,
      exercise: 'bermudan',
      dates: 9,
      ...contract,
    },
  };
}

/** Longstaff and Schwartz's (2001) put on one asset. */
export function put(contract: Document, model: Document = {}): Document {
  return {
    model: { type: 'black-scholes', spot: 36, volatility: 0.2, rate: 0.06, ...model },
    contract: { type: 'put', strike: 40, maturity: 1, ...contract },
  };
}
