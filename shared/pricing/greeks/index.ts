// Greeks: differences of the rule's value between moved markets, with every known error in their standard errors.
import { PricingError } from '../../errors.js';
import type { Json } from '../../fields/json.js';
import type { Greeks, WantedGreeks } from '../../methods/findings.js';
import type { Pricing, PricingContext } from '../../methods/method.js';
import { square, sum } from '../../numerics/elementary.js';
import { combineErrors, type Estimate } from '../../numerics/moments.js';
import { firstExercised } from '../decision/odds.js';
import { isAmerican, optionBranches, type Branch, type Today } from '../decision/today.js';
import { ageingSteps } from './ageing.js';
import { allowanceFor, MOST_SHARES, sharesOf } from './allowances.js';
import { COARSE_SHARE, difficultyOf, extrapolated, isNearBoundary, twoGrids, type Ruled } from './american.js';
import { assemble } from './assemble.js';
import type { TodaysChoices } from './differences-shard.js';
import { measureGreeks, type Measured } from './one-grid.js';
import { fitPolicy } from './policies.js';
import { hasRoomToMove, keyOf, type Entry } from './probes.js';
import { FITTING_SHARE, workFor } from './work.js';

export interface FoundGreeks {
  readonly greeks: Greeks;
  readonly warnings: readonly string[];
  readonly diagnostics: Json;
}

function mapFigures(
  { entries, figures, paths }: Measured,
  change: (figure: Estimate, entry: Entry) => Estimate,
): Measured {
  const changed = entries.map((entry) => [keyOf(entry), change(figures.get(keyOf(entry)) as Estimate, entry)] as const);
  return { entries, figures: new Map(changed), paths };
}

const widened = ({ value, stdError }: Estimate, by: number): Estimate => ({
  value,
  stdError: combineErrors(stdError, by),
});

/** Where today's choice is too close to call, a Greek is the mean of the branches', and their spread is in its error. */
function blended(branches: readonly Branch[], each: readonly Measured[]): Measured {
  return mapFigures(each[0], (_, entry) => {
    const own = each.map(({ figures }) => figures.get(keyOf(entry)) as Estimate);
    const mean = (of: (figure: Estimate) => number): number =>
      sum(branches.map(({ chance }, i) => chance * of(own[i])));
    const value = mean((figure) => figure.value);
    return { value, stdError: Math.sqrt(mean((figure) => square(figure.stdError) + square(figure.value - value))) };
  });
}

/** Finds a scenario's Greeks in each way that today may go. */
class GreekFinder {
  constructor(
    private readonly context: PricingContext,
    private readonly wanted: WantedGreeks,
    private readonly pricing: Pricing,
  ) {}

  /** Where the contract ends today, so that nothing is random. */
  ofToday(): Promise<Measured> {
    const { context } = this;
    const today = { exercises: context.problem.spec.contract.type !== 'term-sheet', takes: [] };
    return measureGreeks({ context, today, ageingSteps: context.problem.timeline.steps }, this.wanted, 0, () => 0);
  }

  async onRule(fine: Ruled, coarse: Ruled | undefined, today: TodaysChoices, work: number): Promise<Measured> {
    const wholeAllowance = (entry: Entry): number => allowanceFor(entry, fine.problem, this.pricing, fine.trial);
    const evenShare = Math.min(MOST_SHARES / fine.problem.model.assets, 1);
    const allowanceOf = (entry: Entry): number =>
      (entry.inputs[0].assets.length > 0 ? evenShare : 1) * wholeAllowance(entry);
    const onGrid = ({ problem, trial }: Ruled, share: number): Promise<Measured> => {
      const steps = ageingSteps(problem, isAmerican(this.context.problem));
      const subject = { context: this.context.with({ problem }), trial, today, ageingSteps: steps };
      return measureGreeks(subject, this.wanted, share * work, allowanceOf);
    };
    const [onFine, onCoarse] = await Promise.all([
      onGrid(fine, coarse ? 1 - COARSE_SHARE : 1),
      coarse && onGrid(coarse, COARSE_SHARE),
    ]);
    // Gamma jumps at the continuous boundary, which a grid smears over the paths that reach it by the next date.
    const smeared = coarse && isNearBoundary(fine) ? firstExercised(fine.trial, fine.problem.timeline.canExercise) : 0;
    const shareOf = sharesOf(onFine);
    return mapFigures(onFine, (figure, entry) => {
      const onGrids = onCoarse ? extrapolated(figure, onCoarse.figures.get(keyOf(entry)) as Estimate) : figure;
      return widened(
        onGrids,
        combineErrors(shareOf(entry) * wholeAllowance(entry), entry.kind === 'gamma' ? smeared * figure.value : 0),
      );
    });
  }

  async find({ branches, chanceGiven }: Today): Promise<Measured & { isBlended?: boolean }> {
    const { context, wanted } = this;
    const { exerciseRule: rule } = this.pricing;
    if (!rule || branches.every(({ choices }) => choices.exercises)) return this.ofToday();
    const hasGrid = isAmerican(context.problem) && rule.problem.timeline.canExercise.slice(0, -1).includes(true);
    const work = workFor(context, wanted, rule.work, hasGrid ? difficultyOf(context, rule) : 'usual');
    const fitWork = FITTING_SHARE * work;
    const { fine, coarse } = hasGrid
      ? await twoGrids(context, rule, fitWork)
      : { fine: { ...rule, trial: await fitPolicy(context.with({ problem: rule.problem }), fitWork, rule.trial) } };

    // A finer grid places today's boundary better.
    if (chanceGiven)
      branches = optionBranches(chanceGiven(firstExercised(fine.trial, fine.problem.timeline.canExercise)));
    const share = (work - fitWork) / branches.filter(({ choices }) => !choices.exercises).length;
    const each = branches.map(({ choices }) =>
      choices.exercises ? this.ofToday() : this.onRule(fine, coarse, choices, share),
    );
    return { ...blended(branches, await Promise.all(each)), isBlended: branches.length > 1 };
  }
}

function warningsAbout({ problem }: PricingContext, { kinds, pairs }: WantedGreeks, isBlended = false): string[] {
  const isSingular = kinds.includes('correlation') && pairs.some((pair) => !hasRoomToMove(problem, pair));
  const singular =
    'model.correlation is singular or nearly so, and a pair cannot move both ways, so greeks.correlation is extrapolated from weaker correlations; the true slope may be far steeper.';
  const close =
    "Today's choice is too close to call, so each Greek lies between those of exercising and of holding, and its error covers both; a tighter tolerance may settle it.";
  return [...(isSingular ? [singular] : []), ...(isBlended ? [close] : [])];
}

export async function findGreeks(
  context: PricingContext,
  wanted: WantedGreeks,
  pricing: Pricing,
  today: Today,
): Promise<FoundGreeks> {
  const { entries, figures, paths, isBlended } = await new GreekFinder(context, wanted, pricing).find(today);
  if (![...figures.values()].every(({ value, stdError }) => Number.isFinite(value + stdError))) {
    throw new PricingError(
      'prices left the range of float32 in a moved market; lower the volatility, the rate or the price level',
    );
  }
  return {
    greeks: assemble(context.problem, wanted, entries, figures),
    warnings: warningsAbout(context, wanted, isBlended),
    diagnostics: { paths },
  };
}
