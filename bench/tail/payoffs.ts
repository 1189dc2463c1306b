// Custom payoffs. In each formula, K stands for the strike.
import { drawBermudan, drawStrike, type Trade } from './trade.js';

type Shape = readonly [name: string, assets: number, payoff: string];

const GROWING: readonly Shape[] = [
  ['power', 1, 'S[1]^2 / 100 - K'],
  ['powered', 1, 'max(S[1] - K, 0)^2 / 50'],
  ['square', 1, '(S[1] - K)^2 / 50'],
  ['inverse', 1, '10000 / S[1] - K'],
  ['compo-call', 2, 'S[1] * S[2] / 100 - K'],
  ['compo-put', 2, 'K - S[1] * S[2] / 100'],
  ['foreign-call', 2, 'S[2] / 100 * (S[1] - K)'],
  ['foreign-put', 2, 'S[2] / 100 * (K - S[1])'],
  ['ratio-call', 2, '100 * S[1] / S[2] - K'],
  ['ratio-put', 2, 'K - 100 * S[1] / S[2]'],
  ['best-ratio', 3, '100 * max(S[1], S[2]) / S[3] - K'],
  ['compo-basket', 6, '(S[1] + S[2] + S[3] + S[4] + S[5]) / 5 * S[6] / 100 - K'],
  ['basket-power', 6, 'mean(S)^2 / 100 - K'],
  ['best-power', 5, 'max(S)^2 / 100 - K'],
];

const PIECEWISE_LINEAR: readonly Shape[] = [
  ['digital', 2, '10 * (min(S) > 1.1 * K)'],
  ['capped', 2, 'min(max(S[1] - K, 0), 30) + min(max(K - S[2], 0), 20)'],
  ['contingent-call', 2, 'if(S[2] > 90, S[1] - K, 0)'],
  ['contingent-put', 2, 'if(S[2] < 100, K - S[1], 0)'],
  ['contingent-basket', 4, 'if(min(S) < 80, K - mean(S), 0)'],
  ['dual-strike', 2, 'max(S[1] - K, 0.9 * K - S[2])'],
  ['call-and-put', 3, 'max(S[1] - K, 0) + max(K - min(S[2], S[3]), 0)'],
  ['strip-of-puts', 2, 'sum(max(K - S, 0))'],
  ['strip-of-calls', 4, 'mean(max(S - K, 0))'],
  ['range', 3, 'max(S) - min(S) - 0.2 * K'],
  ['best-spread', 3, 'max(S[1], S[2]) - S[3] - 0.05 * K'],
  ['rainbow', 3, 'K - 0.6 * min(S) - 0.4 * max(S)'],
  ['strangle', 3, 'max(max(S) - 1.2 * K, 0.8 * K - min(S))'],
];

function tradeOf([name, assets, payoff]: Shape): Trade {
  return {
    name,
    assets: [assets],
    contract: (random, setting) => ({
      type: 'custom',
      payoff: payoff.replaceAll('K', String(drawStrike(random, setting))),
      ...drawBermudan(random, setting),
    }),
  };
}

export const GROWING_PAYOFFS: readonly Trade[] = GROWING.map(tradeOf);
export const OTHER_PAYOFFS: readonly Trade[] = PIECEWISE_LINEAR.map(tradeOf);
