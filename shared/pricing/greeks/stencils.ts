// Finite differences, each beside one of lower order: how far the two differ shows what the step does to them.
import { tabulate } from '../../numerics/elementary.js';
import type { Input } from './inputs.js';
import type { Move } from './moves.js';

/** A derivative as weights on the prices in some markets. */
export interface Difference {
  readonly weights: readonly number[];
  readonly lowerOrder: readonly number[];
}

export interface Stencil {
  readonly markets: readonly (readonly Move[])[];
  readonly differences: readonly Difference[];
}

/** For a step of 1: the first derivative, and the second. */
interface Scheme {
  readonly offsets: readonly number[];
  readonly derivatives: readonly Difference[];
}

const over = (divisor: number, weights: readonly number[]): number[] => weights.map((weight) => weight / divisor);

const CENTRAL: Scheme = {
  offsets: [-2, -1, 0, 1, 2],
  derivatives: [
    { weights: over(12, [1, -8, 0, 8, -1]), lowerOrder: over(2, [0, -1, 0, 1, 0]) },
    { weights: over(12, [-1, 16, -30, 16, -1]), lowerOrder: [0, 1, -2, 1, 0] },
  ],
};

const ONE_SIDED: Scheme = {
  offsets: [0, 1, 2, 3],
  derivatives: [
    { weights: over(6, [-11, 18, -9, 2]), lowerOrder: over(2, [-3, 4, -1, 0]) },
    { weights: [2, -5, 4, -1], lowerOrder: [1, -2, 1, 0] },
  ],
};

/** A central difference is the less noisy until the room narrows its step to this share. */
const LEAST_CENTRAL_SHARE = 1 / 4;

/** The share of the room that is used. Prices seldom stay smooth right up to its end. */
const ROOM_USED = 0.8;

/** The step is negative for a one-sided difference downwards. */
function schemeFor({ step, room: [below, above] }: Input, narrowing: number): { scheme: Scheme; step: number } {
  const central = Math.min(step, (ROOM_USED * Math.min(below, above)) / 2);
  if (central >= LEAST_CENTRAL_SHARE * step || below === above)
    return { scheme: CENTRAL, step: narrowing * (central || step) };
  const oneSided = Math.min(step, (ROOM_USED * Math.max(below, above)) / 3);
  return { scheme: ONE_SIDED, step: narrowing * (above > below ? oneSided : -oneSided) };
}

const moveOf = ({ input, assets }: Input, by: number): Move[] => (by === 0 ? [] : [{ input, assets, by }]);

function withoutIdleMarkets({ markets, differences }: Stencil): Stencil {
  const isUsed = (_: unknown, i: number): boolean =>
    differences.some(({ weights, lowerOrder }) => weights[i] !== 0 || lowerOrder[i] !== 0);
  return {
    markets: markets.filter(isUsed),
    differences: differences.map(({ weights, lowerOrder }) => ({
      weights: weights.filter(isUsed),
      lowerOrder: lowerOrder.filter(isUsed),
    })),
  };
}

/** Derivatives of the given orders, 1 or 2, by one input, with its step times `narrowing`. */
export function stencilAlong(input: Input, orders: readonly number[], narrowing: number): Stencil {
  const { scheme, step } = schemeFor(input, narrowing);
  return withoutIdleMarkets({
    markets: scheme.offsets.map((offset) => moveOf(input, offset * step)),
    differences: orders.map((order) => {
      const { weights, lowerOrder } = scheme.derivatives[order - 1];
      const divisor = order === 1 ? step : step * step;
      return { weights: over(divisor, weights), lowerOrder: over(divisor, lowerOrder) };
    }),
  });
}

/** The four corners of a box and of one twice its size, extrapolated to none (Richardson). */
export function stencilAcross(first: Input, second: Input, narrowing: number): Stencil {
  const sides = [first, second].map((input) => schemeFor(input, narrowing));
  const areCentral = sides.every(({ scheme }) => scheme === CENTRAL);
  const corners = tabulate(8, (corner) => {
    const size = corner < 4 ? 1 : 2;
    const ends = sides.map(({ scheme, step }) => [scheme === CENTRAL ? -size * step : 0, size * step]);
    const [a, b] = [corner & 1, (corner >> 1) & 1];
    const area = (ends[0][1] - ends[0][0]) * (ends[1][1] - ends[1][0]);
    return {
      moves: [...moveOf(first, ends[0][a]), ...moveOf(second, ends[1][b])],
      size,
      weight: (a === b ? 1 : -1) / area,
    };
  });
  // The error grows with the square of a centred box, and with the size of any other.
  const outerShare = areCentral ? -1 / 3 : -1;
  const weights = corners.map(({ size, weight }) => weight * (size === 1 ? 1 - outerShare : outerShare));
  const lowerOrder = corners.map(({ size, weight }) => (size === 1 ? weight : 0));
  return { markets: corners.map(({ moves }) => moves), differences: [{ weights, lowerOrder }] };
}

/** The slope in a pair's correlation with all of them shrunk by a share, and by twice that, extrapolated to none. */
export function stencilFromShrunk(input: Input, shrinkage: number, narrowing: number): Stencil {
  const step = narrowing * input.step;
  const markets = [shrinkage, 2 * shrinkage].flatMap((by) =>
    [-step, step].map((own) => [...moveOf(input, own), { input: 'shrinkage', assets: [], by: narrowing * by }]),
  );
  const [weights, lowerOrder] = [over(2 * step, [-2, 2, 1, -1]), over(2 * step, [-1, 1, 0, 0])];
  return { markets, differences: [{ weights, lowerOrder }] };
}
