// Finds where a noisy price crosses a target, by secants that keep to a bracket once there is one.
import { PricingError } from '../../errors.js';

/** A price at one value of the field, and its 95% interval. */
export interface Quote {
  readonly at: number;
  readonly price: number;
  readonly low: number;
  readonly high: number;
}

export const halfWidthOf = ({ low, high }: Quote): number => (high - low) / 2;

/** The values that a field may take, as far as is known. */
export interface Domain {
  readonly name: string;
  /** A change that is large for this field. */
  readonly scale: number;
  /** `to`, or if the field cannot take that, a value near the last that it can on the way from `from`. */
  reach(from: number, to: number): number;
}

export const shown = (value: number): number => Number(value.toPrecision(5));

const MOST_QUOTES = 24;

/** The first step, as a share of the field's scale. */
const FIRST_STEP = 0.2;

/** A secant may go this many times the span of the quotes beyond them; a blind step goes `blind` times. */
const EXPANSION = { secant: 16, blind: 2 };

/** The search gives up this many times the field's scale from its start. */
const FARTHEST = 1000;

/** A step inside a bracket keeps this share of it from either end, so that a bent price cannot stall the search. */
const LEAST_PROGRESS = 0.02;

/** A bracket this narrow, as a share of the scale, holds a jump in the price. */
const NARROWEST = 1e-5;

/** A quote this many of its half widths from the target is near enough for a secant to finish the work. */
const NEAR = 3;

export function differ(a: Quote, b: Quote): boolean {
  return a.low > b.high || b.low > a.high;
}

export class Search {
  /** In the order of the field. */
  readonly quotes: Quote[] = [];

  constructor(
    private readonly domain: Domain,
    private readonly target: number,
    private readonly quoteAt: (value: number) => Promise<Quote>,
  ) {}

  async add(value: number): Promise<Quote> {
    const known = this.quotes.find(({ at }) => at === value);
    if (known) return known;
    const quote = await this.quoteAt(value);
    this.quotes.push(quote);
    this.quotes.sort((a, b) => a.at - b.at);
    return quote;
  }

  /** A value near which the price meets the target. Throws a `PricingError` where it finds none. */
  async run(start: number): Promise<number> {
    await this.add(start);
    for (let count = 1; count < MOST_QUOTES; count++) {
      const [best] = this.byMiss();
      const bracket = this.bracket(start);
      const next = bracket ? this.within(bracket) : this.beyond(start);
      if (this.miss(best) <= halfWidthOf(best)) return best.at;
      if (next === undefined) break;
      if (this.miss(best) <= NEAR * halfWidthOf(best) && this.secant() === next) return next;
      await this.add(next);
    }
    throw new PricingError(this.whyNone(start));
  }

  private miss({ price }: Quote): number {
    return Math.abs(price - this.target);
  }

  private byMiss(): Quote[] {
    return this.quotes.toSorted((a, b) => this.miss(a) - this.miss(b));
  }

  /** Through the best quote and the best that clearly differs from it. */
  private secant(): number | undefined {
    const [best, ...others] = this.byMiss();
    const other = others.find((quote) => differ(quote, best));
    return other && best.at + ((this.target - best.price) * (other.at - best.at)) / (other.price - best.price);
  }

  /** Neighbours on either side of the target: of several such, those nearest the start. */
  private bracket(start: number): readonly [Quote, Quote] | undefined {
    const pairs = this.quotes.slice(1).map((right, i) => [this.quotes[i], right] as const);
    const distance = ([left, right]: readonly [Quote, Quote]): number => Math.abs(left.at + right.at - 2 * start);
    return pairs
      .filter(([left, right]) => left.price < this.target !== right.price < this.target)
      .sort((a, b) => distance(a) - distance(b))[0];
  }

  private within([left, right]: readonly [Quote, Quote]): number | undefined {
    const width = right.at - left.at;
    if (width < NARROWEST * this.domain.scale) return undefined;
    const guess = this.secant() ?? NaN;
    const margin = LEAST_PROGRESS * width;
    const isInside = guess > left.at && guess < right.at;
    const isTrusted = this.quotes.length <= MOST_QUOTES / 4 || (guess > left.at + margin && guess < right.at - margin);
    return isInside && isTrusted ? guess : left.at + width / 2;
  }

  /** Where the secant leads, if that is past the quotes. Otherwise further out, on the side that has been searched less. */
  private beyond(start: number): number | undefined {
    const { quotes, domain } = this;
    const [first, last] = [quotes[0].at, quotes[quotes.length - 1].at];
    const span = last - first;
    const past = (side: number, distance: number): number | undefined => {
      const end = side > 0 ? last : first;
      const value = domain.reach(end, end + side * distance);
      const isNew = Math.abs(value - end) > NARROWEST * domain.scale;
      return isNew && Math.abs(end - start) < FARTHEST * domain.scale ? value : undefined;
    };
    const guess = this.secant() ?? start;
    const side = guess > last ? 1 : guess < first ? -1 : 0;
    const distance = side > 0 ? guess - last : first - guess;
    const led = side === 0 ? undefined : past(side, Math.min(distance, EXPANSION.secant * span));
    if (led !== undefined) return Math.abs(led - guess) < NARROWEST * domain.scale ? domain.reach(led, guess) : led;
    const stride = span === 0 ? FIRST_STEP * domain.scale : EXPANSION.blind * span;
    const lessSearched = last - start <= start - first ? 1 : -1;
    return past(lessSearched, stride) ?? past(-lessSearched, stride);
  }

  private whyNone(start: number): string {
    const { quotes, target } = this;
    const { name } = this.domain;
    const bracket = this.bracket(start);
    if (bracket) {
      const [left, right] = bracket;
      return `solve: no value of ${name} gives the price ${target}, as it jumps from ${shown(left.price)} to ${shown(right.price)} near ${shown(left.at)}; solve for another price or field`;
    }
    const prices = quotes.map(({ price }) => price);
    const searched = `from ${shown(quotes[0].at)} to ${shown(quotes[quotes.length - 1].at)}`;
    if (!quotes.some((quote) => differ(quote, quotes[0]))) {
      return `solve: the price hardly depends on ${name}: ${searched} it stays near ${shown(prices[0])}, so no value gives ${target}; solve for another field`;
    }
    const range = `${shown(Math.min(...prices))} and ${shown(Math.max(...prices))}`;
    return `solve: no value of ${name} was found to give the price ${target}: ${searched} the prices lie between ${range}; change solve.price, or widen any solve.between`;
  }
}
