// Turns the price's interval into one for the field, through quotes on either side of the solution.
import { differ, halfWidthOf, type Domain, type Quote, type Search } from './search.js';

/** A flank is sought this many half widths of price away: nearer, noise spoils its slope, and further, the price's bend. */
const DISTANCE = { least: 3, wanted: 8, most: 60 };

/** Each try that finds the price unchanged goes this many times further, from this share of the field's scale at first. */
const WIDENING = { first: 0.05, growth: 4, mostTries: 5 };

/** A quote on one side of the centre whose price clearly differs from its, or else the farthest that was tried. */
export async function flankOf(search: Search, domain: Domain, centre: Quote, side: number): Promise<Quote> {
  const distanceTo = ({ at }: Quote): number => Math.abs(at - centre.at);
  const noiseWith = (quote: Quote): number => Math.max(halfWidthOf(quote), halfWidthOf(centre));
  const separation = (quote: Quote): number => Math.abs(quote.price - centre.price) / noiseWith(quote);
  const byDistance = (): Quote[] => search.quotes.toSorted((a, b) => distanceTo(a) - distanceTo(b));
  const onSide = (): Quote[] => byDistance().filter(({ at }) => side * (at - centre.at) > 0);
  const isClear = (quote: Quote): boolean => separation(quote) >= DISTANCE.least;

  const known = onSide().find(isClear);
  if (known && separation(known) <= DISTANCE.most) return known;
  const guide = known ?? byDistance().find((quote) => quote.at !== centre.at && isClear(quote));
  const bySlope = guide ? (distanceTo(guide) * DISTANCE.wanted) / separation(guide) : 0;
  let distance = bySlope || WIDENING.first * domain.scale;
  for (let tries = 0; tries < WIDENING.mostTries; tries++, distance *= WIDENING.growth) {
    if (known && distance >= distanceTo(known)) return known;
    const wanted = centre.at + side * distance;
    const value = domain.reach(centre.at, wanted);
    if (value === centre.at) break;
    const quote = await search.add(value);
    if (isClear(quote)) return quote;
    if (value !== wanted) break;
  }
  return known ?? onSide().at(-1) ?? centre;
}

/** The slope through the flanks that clearly differ from the centre, if any do and they agree on its sign. */
export function slopeAt(centre: Quote, flanks: readonly Quote[]): number | undefined {
  const clear = flanks.filter((flank) => differ(flank, centre));
  const slopes = clear.map((flank) => (flank.price - centre.price) / (flank.at - centre.at));
  if (slopes.length < 2) return slopes[0];
  if (slopes[0] * slopes[1] <= 0) return undefined;
  // The parabola through all three gives the nearer flank the more weight.
  const [left, right] = clear.map(({ at }) => Math.abs(at - centre.at));
  return (slopes[0] * right + slopes[1] * left) / (left + right);
}

/** The least that the chord to a flank may rise or fall. Quotes share their random numbers, so not all their error counts. */
function leastSlope(centre: Quote, flank: Quote): number {
  if (flank === centre) return Infinity;
  if (!differ(flank, centre)) return 0;
  return (Math.abs(flank.price - centre.price) - halfWidthOf(flank) / 2) / Math.abs(flank.at - centre.at);
}

/**
 * The values whose price may be the target. Where the price bends one way, its slope at the centre lies between those of
 * the two chords, so the flatter is taken. Where it may be flat, any value as far as the flanks may do.
 */
export function intervalAround(centre: Quote, flanks: readonly Quote[], target: number): [number, number] {
  const slope = Math.min(...flanks.map((flank) => leastSlope(centre, flank)));
  const [low, high] = flanks.map((flank) => {
    if (slope === 0 || flank === centre) return flank.at;
    const toCover = Math.max(flank.price > centre.price ? target - centre.low : centre.high - target, 0);
    return centre.at + (Math.sign(flank.at - centre.at) * toCover) / slope;
  });
  return [low, high];
}
