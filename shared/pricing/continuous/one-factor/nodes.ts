// The prices of a finite-difference mesh: dense near the spot, and on every jump and bend of the payoff.
import { exp, log, square, sum, tabulate } from '../../../numerics/elementary.js';
import { reads, rootsAmong, switchesOf } from '../switches.js';
import { valuesAt, type Factor } from './factor.js';

/** Standard deviations from the forwards to the mesh's ends; the paths reach no further either. */
const REACH = 7.5;

/** In the log price: the least reach, for a price that hardly moves. */
const LEAST_REACH = 0.01;

/** Cash dividends may take a price to 0, so the mesh then goes down to this share of where it would have ended. */
const LOWEST_SHARE = 0.01;

/** Nodes are even within this many standard deviations of the spot, or within the layer σ² / drift if that is thinner. */
const CORE = { deviations: 1, leastShare: 1e-4 };

/** A jump in the payoff lies between two nodes that are this share of the price apart. */
const JUMP_WIDTH = 1e-8;

/** No more switches are sought once they have this many nodes. */
const MOST_SWITCH_NODES = 256;

const asinh = (x: number): number => Math.sign(x) * log(Math.abs(x) + Math.sqrt(square(x) + 1));
const sinh = (x: number): number => (exp(x) - exp(-x)) / 2;

/** How far the log price may fall and rise from the spot. */
function reachOf(factor: Factor, times: readonly number[]): { down: number; up: number } {
  const maturity = times[times.length - 1];
  const spans = times.map((time) => factor.between(0, time));
  const spreads = spans.map(({ variance }) => variance / 2 + REACH * Math.sqrt(variance) + LEAST_REACH);
  const up = Math.max(LEAST_REACH, ...spans.map(({ growth }, i) => growth + spreads[i]));
  const lowest = exp(Math.min(-LEAST_REACH, ...spans.map(({ growth }, i) => growth - spreads[i])));
  const paid = factor.dividends.filter(({ time }) => time <= maturity);
  const kept = paid.reduce((left, { share }) => left * (1 - share), lowest);
  const cash = sum(paid.map(({ amount }) => amount)) / factor.spot;
  return { down: log(Math.max(kept - cash, LOWEST_SHARE * kept)), up };
}

/** The fixed prices at which the payoff bends, and those just either side of where it jumps. */
function switchPrices({ payoff }: Factor, prices: readonly number[]): number[] {
  const found = new Set<number>();
  for (const { margin, jumps } of switchesOf(payoff)) {
    if (!reads(margin, 'S') || reads(margin, 't') || found.size >= MOST_SWITCH_NODES) continue;
    const searched = [...prices, ...found].sort((a, b) => a - b);
    for (const root of rootsAmong(searched, (price) => valuesAt(margin, Float64Array.of(price), 0)[0])) {
      for (const side of jumps ? [-1, 1] : [0]) found.add(root * (1 + (side * JUMP_WIDTH) / 2));
    }
  }
  return [...found];
}

/** About `count` ascending prices, with the spot among them (after Tavella and Randall, 2000). */
export function nodesOf(factor: Factor, times: readonly number[], count: number): Float64Array {
  const { spot } = factor;
  const { down, up } = reachOf(factor, times);
  const { growth, variance } = factor.between(0, times[times.length - 1]);
  const layer = variance / Math.abs(growth) || 0;
  const core = Math.max(Math.min(CORE.deviations * Math.sqrt(variance), layer), CORE.leastShare * (up - down));
  const spacing = (asinh(up / core) - asinh(down / core)) / count;
  const below = Math.ceil(asinh(-down / core) / spacing);
  const smooth = tabulate(count + 2, (i) => spot * exp(core * sinh((i - below) * spacing)));
  const all = [...smooth, ...switchPrices(factor, smooth)].sort((a, b) => a - b);
  const areApart = (a: number, b: number): boolean => Math.abs(a - b) > (JUMP_WIDTH / 4) * a;
  const others = all.filter((price, i) => areApart(price, spot) && areApart(price, all[i - 1] ?? 0));
  return Float64Array.from([...others, spot]).sort();
}
