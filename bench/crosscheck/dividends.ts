// Random discrete dividends.
import type { Setting } from './markets.js';
import { rounded, type Random } from './random.js';
import type { DiscreteDividend } from './reference/terms.js';

/** One to four, in cash or in proportion. Those at the end of a quarter of the life often share a contract's date. */
export function drawDividends(random: Random, { assets, level, maturity }: Setting): DiscreteDividend[] {
  const quarters = random.shuffle([1, 2, 3, 4]).slice(0, random.integer(1, 4));
  return quarters
    .sort((a, b) => a - b)
    .map((quarter) => {
      const share = (quarter - random.pick([0, random.between(0.1, 0.8)])) / 4;
      const size = random.between(0.005, 0.05);
      return {
        ...(assets > 1 && random.chance(0.7) && { asset: random.integer(1, assets) }),
        time: rounded(share * maturity),
        ...(random.chance(0.7) ? { amount: rounded(size * level) } : { share: size }),
      };
    });
}
