// The studies of the slow tail. Each is named as in `cliquet/heston/2`, and depends only on that name and the seed.
import { Random } from '../crosscheck/random.js';
import { MARKETS } from './markets.js';
import { OPTIONS } from './options.js';
import { GROWING_PAYOFFS, OTHER_PAYOFFS } from './payoffs.js';
import { NOTES, PATH_OPTIONS } from './sheets.js';
import type { Trade } from './trade.js';

export const GROUPS: Readonly<Record<string, readonly Trade[]>> = {
  options: OPTIONS,
  'growing-payoffs': GROWING_PAYOFFS,
  'other-payoffs': OTHER_PAYOFFS,
  notes: NOTES,
  'path-options': PATH_OPTIONS,
};

const MATURITIES = [0.5, 1, 1, 2, 3];

export interface TailStudy {
  readonly name: string;
  readonly group: string;
  readonly model: string;
  /** What the product is given. */
  readonly study: object;
}

function drawStudy(seed: number, name: string, trade: Trade, type: string): object {
  const random = new Random(`${seed}/${name}`);
  const setting = { assets: random.pick(trade.assets), maturity: random.pick(MATURITIES) };
  const model = { type, ...MARKETS[type](random, setting) };
  return JSON.parse(JSON.stringify({ name, model, contract: trade.contract(random, setting) }));
}

/** Every trade under every model, `rounds` times. */
export function drawStudies(seed: number, rounds: number): TailStudy[] {
  const studies: TailStudy[] = [];
  for (const [group, trades] of Object.entries(GROUPS)) {
    for (const trade of trades) {
      for (const model of Object.keys(MARKETS)) {
        for (let round = 1; round <= rounds; round++) {
          const name = `${trade.name}/${model}/${round}`;
          studies.push({ name, group, model, study: drawStudy(seed, name, trade, model) });
        }
      }
    }
  }
  return studies;
}
