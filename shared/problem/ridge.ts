// A call on a minimum, or a put on a maximum, is best exercised on a ridge: at the moment when another price meets the
// leading one. Dates only ever come near it. Here a Brownian bridge says whether it was met since the last date, and if
// so the holder is offered what that moment paid. The choice then has a period's hindsight, so the value is too high,
// but by a share that falls nearly as 1 / dates. Without the bridge it is too low, by one that falls as 1 / √dates.
import type { Block, Row, Schedule } from '../formulas/block.js';
import type { Term } from '../formulas/link.js';
import { Program } from '../formulas/program.js';
import type { Scope } from '../formulas/scope.js';
import { kernels } from '../kernels/paths.js';
import { perCurve } from '../market/market.js';
import type { SteppedPaths } from '../models/substeps.js';
import type { Curve } from '../numerics/curve.js';
import { exp, tabulate } from '../numerics/elementary.js';
import type { RandomSource } from '../paths/random.js';
import { optionOf, type Problem } from './problem.js';

/** Keep quotients finite where two prices move as one, and chances clear of float32's slow, smallest numbers. */
const LIMITS = { LEAST: 1e-12, LEAST_EXPONENT: -25 };

/** Whether a problem is a call on the minimum of several prices, or a put on their maximum. */
export function hasRidge(problem: Problem): boolean {
  const { type, underlying } = optionOf(problem);
  return problem.model.assets > 1 && type !== 'custom' && underlying === (type === 'call' ? 'min' : 'max');
}

/** Defines how far each of the `prices` is behind the `leader`'s, in the units of its volatility. */
function withGaps({ model }: Problem, scope: Scope): Scope {
  // The first is the logarithm of their ratio to the second order, which is enough wherever they may meet.
  const perUnit = model.proportional ? '2 / (lead + prices + LEAST * level)' : '1';
  return scope.define({ lead: 'prices[leader]', gaps: `max(sign * (lead - prices) * (${perUnit}), 0)` });
}

function correlationsWithLeader({ model: { assets, market } }: Problem, scope: Scope): Term[] | number {
  const { flat, between } = market.correlation;
  const ofAsset = (asset: number): number[] => tabulate(assets, (leader) => between(leader, asset));
  return flat ?? tabulate(assets, (asset) => scope.with({ own: ofAsset(asset) }).value('own[leader]'));
}

/** By step: the date at which the period began that ends there. None ends with an ex-date, as a drop has no bridge. */
function periodStartsOf({ timeline, model }: Problem): (number | undefined)[] {
  const drops = model.breaks?.filter((time) => time <= timeline.maturity).map((time) => timeline.nearest(time));
  let start: number | undefined;
  return timeline.canExercise.map((isDate, step) => {
    if (drops?.includes(step)) start = undefined;
    const own = isDate ? start : undefined;
    if (isDate) start = step;
    return own;
  });
}

/** Raises an option's reward on each date to what the ridge paid, on the paths that met it since the last. */
export class Ridge {
  private readonly starts: readonly (number | undefined)[];
  private readonly opening: Program;
  private readonly passing: Program;
  private readonly closing: Program;

  constructor(
    private readonly problem: Problem,
    block: Block,
    private readonly paths: SteppedPaths,
    random: RandomSource,
    reward: Row,
  ) {
    this.starts = periodStartsOf(problem);
    [this.opening, this.passing, this.closing] = tabulate(3, () => new Program(block));
    const met = this.withMeeting(this.withStart(block));
    const uniform = block.scratch();
    this.closing.call(() => random.uniforms([uniform]));
    met.with({ uniform, reward }).set(reward, 'if((uniform <= chance) * (reward > 0), max(reward, paid), reward)');
  }

  /** Must run at every time of the timeline, in order, after the contract's own update. */
  update(step: number): void {
    if (step > 0) this.passing.run(step - 1);
    if (this.starts[step] !== undefined) this.closing.run(step);
    if (this.problem.timeline.canExercise[step]) this.opening.run(step);
  }

  /** A scope of `closing` that names how the period began, and how often each price has `jumped` in it. */
  private withStart(block: Block): Scope {
    const { problem, paths, opening } = this;
    const { assets } = problem.model;
    const { prices, jumps } = paths;
    const sign = optionOf(problem).type === 'put' ? 1 : -1;
    const [[best], [leader]] = [block.scratches(3), block.states(2)];
    opening.call(() =>
      kernels.rank(prices[0].address, block.stride, assets, sign, block.count, best.address, leader.address),
    );
    const known = {
      ...LIMITS,
      level: problem.level,
      sign,
      prices,
      leader,
      last: jumps?.diffusive ?? paths.volatilities,
    };
    const start = withGaps(problem, opening.with(known));
    const jumped = jumps ? start.setAll(block.states(assets), '0') : tabulate(assets, () => 0);
    if (jumps) this.passing.with({ jumped, counts: jumps.counts }).setAll(jumped as Row[], 'jumped + counts');
    const atStart = (term: Term): Term => (typeof term === 'function' ? (step) => term(this.starts[step] ?? 0) : term);
    const first = start.holdAll('last').map(atStart);
    return this.closing.with({ ...known, jumped, first, firstGaps: start.holdAll('gaps') });
  }

  /** Defines the `chance` that the leader was met, given both ends of the period, and what that `paid`, discounted. */
  private withMeeting(period: Scope): Scope {
    const { problem, starts } = this;
    const { model, timeline } = problem;
    const { times } = timeline;
    const years: Schedule = (step) => times[step] - times[starts[step] ?? 0];
    // It is met halfway through the period on average, so half of the period's carry is taken back.
    const overHalf =
      (curve: Curve): Schedule =>
      (step) =>
        exp(curve.integral(times[step] - years(step), times[step]) / 2);
    const bridges = withGaps(problem, period)
      .with({ rho: correlationsWithLeader(problem, period), years, places: tabulate(model.assets, (i) => i) })
      .define({
        sigma: model.hasRandomVolatility ? '(first + last) / 2' : 'first',
        own: 'sigma[leader]',
        pulls: 'own * (own - rho * sigma)',
        perVariances: '1 / (pulls + sigma * (sigma - rho * own) + LEAST)',
        // A jump over the leader meets nothing.
        mayMeet: '(places != leader) * (jumped + jumped[leader] == 0)',
        chances: 'mayMeet * exp(max(firstGaps * gaps * perVariances * (-2 / years), LEAST_EXPONENT))',
      });
    const missed = bridges.list('1 - chances').reduce((all, one) => bridges.with({ all, one }).value('all * one'));
    // Prices that have met have the same mean from then on, so any mix of the two pays the same on average. One with
    // the slopes of the option's value leaves the least to hindsight. Those lie about halfway between the mix of least
    // variance and that by inverse volatilities.
    return bridges
      .with({ missed, yields: perCurve(model.market.dividends, overHalf), interest: overHalf(model.market.rate) })
      .with({ strike: optionOf(problem).strike as number, discount: this.paths.discount })
      .define({
        chance: '1 - missed',
        values: 'prices * yields',
        led: 'values[leader]',
        shares: '(pulls * perVariances + own / (own + sigma + LEAST)) / 2',
        mix: 'led + sum(chances * shares * (values - led)) / (chance + LEAST)',
        paid: 'sign * (strike * interest - mix) * discount',
      });
  }
}
