// What a cross-check of Greeks prints.
import { percent, quantile, row } from '../summary.js';
import { byKind, isWithin, LEAST_SHARE_WITHIN, MOST_ERRORS, type Comparison, type GreeksOutcome } from './score.js';

/** A miss of this many standard errors is hardly ever chance, so its study is shown. */
const NOTABLE_MISS = 3.5;

export function isNotable({ comparisons, warnings }: GreeksOutcome): boolean {
  return warnings.length > 0 || comparisons.some(({ miss }) => !(miss <= NOTABLE_MISS));
}

function describeComparison(comparison: Comparison): string {
  const { reference, estimate, miss } = comparison;
  const columns = [
    `    ${reference.path.join('.')}`.padEnd(42),
    `${reference.value.toPrecision(6)} ± ${reference.error.toExponential(0)}`.padEnd(22),
    estimate ? `${estimate.value.toPrecision(6)} ± ${estimate.stdError.toExponential(1)}` : 'not given',
    ...(estimate && !isWithin(comparison) ? [`misses by ${miss.toFixed(1)} standard errors`] : []),
  ];
  return columns.join('  ');
}

export function describeGreeks({ drawn, comparisons, seconds, failure, warnings }: GreeksOutcome): string {
  const heading = `${drawn.name}  ${seconds.toFixed(1)} s`;
  if (failure) return `${heading}  failed: ${failure}`;
  return [
    heading,
    ...comparisons.map(describeComparison),
    ...warnings.map((warning) => `    warning: ${warning}`),
  ].join('\n');
}

/** Where the reference's error is the larger, a comparison says little about the product's. */
const isBlunt = ({ reference, estimate }: Comparison): boolean =>
  !!estimate && estimate.stdError > 0 && reference.error > estimate.stdError;

function rowOf(name: string, comparisons: readonly Comparison[]): string {
  const shareOf = (isCounted: (comparison: Comparison) => boolean): string =>
    percent(comparisons.filter(isCounted).length / comparisons.length);
  const misses = comparisons.filter(({ estimate }) => estimate).map(({ miss }) => miss);
  return row(name, [
    comparisons.length,
    shareOf(isWithin),
    quantile(misses, 1).toPrecision(2),
    comparisons.length - misses.length,
    shareOf(isBlunt),
  ]);
}

export function summariseGreeks(outcomes: readonly GreeksOutcome[]): string {
  const families = [...new Set(outcomes.map(({ drawn }) => drawn.family))];
  const ofFamily = (family: string): Comparison[] =>
    outcomes.flatMap(({ drawn, comparisons }) => (drawn.family === family ? comparisons : []));
  const failed = outcomes.filter(({ failure }) => failure).map(({ drawn }) => drawn.name);
  return [
    row('', ['Greeks', 'within', 'worst miss', 'not given', 'blunt']),
    ...byKind(outcomes).map(([kind, comparisons]) => rowOf(kind, comparisons)),
    '',
    ...families.map((family) => rowOf(family, ofFamily(family))),
    '',
    `Within: ${MOST_ERRORS} standard errors, beyond the reference's own error. Each kind needs ${percent(LEAST_SHARE_WITHIN, 0)}.`,
    "Blunt: the reference's error is larger than the product's standard error.",
    `Failed or stopped: ${failed.join(' ') || 'none'}`,
  ].join('\n');
}
