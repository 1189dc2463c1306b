// Terms with one input moved a little. The market must be flat, and the payoff must not name the time.
import { listDates } from './calendar.js';
import { timesOf } from './events.js';
import { mentionsTime } from './formula.js';
import { correlationBetween } from './market.js';
import type { ModelTerms, Terms } from './terms.js';

export interface Input {
  /** The size of a small move. */
  readonly step: number;
  move(terms: Terms, by: number): Terms;
}

/** Steps trade the error of a difference quotient against the noise of a grid, at a coarseness of 1. */
const STEPS = {
  /** In standard deviations at the last date. */
  spot: 0.005,
  /** Of a volatility or another positive parameter, as a share of itself. */
  share: 0.005,
  /** Of a rate or a yield, times the life, in standard deviations. */
  drift: 0.005,
  correlation: 0.004,
  jumpMean: 0.002,
  /** As a share of the time to the first date. */
  time: 0.01,
};

function flat(value: unknown): number {
  if (typeof value === 'number') return value;
  throw new Error("the reference's Greeks need a flat market");
}

const fieldsOf = (model: ModelTerms): Readonly<Record<string, unknown>> => ({ ...model });
const withField = (terms: Terms, field: string, value: unknown): Terms => ({
  ...terms,
  model: { ...terms.model, [field]: value },
});

/** An asset's entry in a field of the model, or the whole field where it is one number. */
function read(model: ModelTerms, field: string, asset = 0): number {
  const value = fieldsOf(model)[field];
  return flat(Array.isArray(value) ? value[asset] : value);
}

function fieldInput(field: string, asset: number, step: number): Input {
  return {
    step,
    move(terms, by) {
      const [value, moved] = [fieldsOf(terms.model)[field], read(terms.model, field, asset) + by];
      return withField(terms, field, Array.isArray(value) ? value.with(asset, moved) : moved);
    },
  };
}

function datesOf({ contract }: Terms): readonly number[] {
  if (contract.type !== 'term-sheet') return timesOf(contract);
  return contract.events.flatMap(({ dates }) => listDates(dates, contract.schedules));
}

/** The terms after this much time has passed. A choice that is open today stays so. */
function aged(terms: Terms, by: number): Terms {
  const { model, contract } = terms;
  if ('discreteDividends' in model || (contract.type === 'custom' && mentionsTime(contract.payoff))) {
    throw new Error("the reference's theta moves only a contract's dates");
  }
  const nearer = (time: number): number => time && time - by;
  if (contract.type === 'term-sheet') {
    const events = contract.events.map((event) => ({
      ...event,
      dates: listDates(event.dates, contract.schedules).map(nearer),
    }));
    return { ...terms, contract: { ...contract, events } };
  }
  const [maturity, dates] = [nearer(contract.maturity), timesOf(contract).map(nearer)];
  return { ...terms, contract: { ...contract, maturity, dates, firstExercise: nearer(contract.firstExercise ?? 0) } };
}

/** The inputs that the Greeks move. Lists have one for each asset. */
export class Inputs {
  private readonly model: ModelTerms;
  private readonly dates: readonly number[];

  constructor(terms: Terms) {
    this.model = terms.model;
    this.dates = datesOf(terms).filter((time) => time > 0);
    if (this.model.type === 'bachelier' || this.model.type === 'stochastic-vol-rates') {
      throw new Error(`the reference has no Greeks under ${this.model.type}`);
    }
  }

  get spots(): Input[] {
    const root = Math.sqrt(Math.max(...this.dates));
    return this.model.spot.map((spot, i) => fieldInput('spot', i, STEPS.spot * spot * this.volatilityOf(i) * root));
  }

  /** Under Heston's model, the root of today's variance. */
  get volatilities(): Input[] {
    return this.model.spot.map((_, i) => {
      const step = STEPS.share * this.volatilityOf(i);
      if (this.model.type !== 'heston') return fieldInput('volatility', i, step);
      return { step, move: (terms, by) => withField(terms, 'variance', (this.volatilityOf(i) + by) ** 2) };
    });
  }

  get rate(): Input {
    return fieldInput('rate', 0, Math.min(...this.dividends.map(({ step }) => step)));
  }

  get dividends(): Input[] {
    const root = Math.sqrt(Math.max(...this.dates));
    return this.model.spot.map((_, i) => fieldInput('dividend', i, (STEPS.drift * this.volatilityOf(i)) / root));
  }

  get time(): Input {
    return { step: STEPS.time * Math.min(...this.dates), move: aged };
  }

  /** Between the two assets, if there are two. */
  get correlation(): Input | undefined {
    const { model } = this;
    if (model.spot.length !== 2 || !('correlation' in model)) return undefined;
    const correlation = correlationBetween(model.correlation, 0, 1);
    return {
      step: STEPS.correlation * (1 - correlation ** 2),
      move: (terms, by) => withField(terms, 'correlation', correlation + by),
    };
  }

  /** The model's own fields, by name. */
  get parameters(): Record<string, Input[]> {
    const { model } = this;
    const each = (field: string, step?: number): [string, Input[]] => [
      field,
      model.spot.map((_, i) => fieldInput(field, i, step ?? STEPS.share * read(model, field, i))),
    ];
    if (model.type === 'merton') {
      return Object.fromEntries([each('jumpIntensity'), each('jumpMean', STEPS.jumpMean), each('jumpVolatility')]);
    }
    if (model.type !== 'heston') return {};
    const positive = ['longVariance', 'meanReversion', 'volOfVariance'].map((field) => each(field));
    return Object.fromEntries([...positive, each('spotVarianceCorrelation', STEPS.correlation)]);
  }

  private volatilityOf(asset: number): number {
    return this.model.type === 'heston' ? Math.sqrt(this.model.variance) : read(this.model, 'volatility', asset);
  }
}
