// What a cross-check prints.
import { coverageOf, MOST_MISS, MOST_SECONDS, type Outcome } from './score.js';

/** The reference should be known to this share of a price: a tenth of the default interval. */
export const MOST_REFERENCE_ERROR = 5e-4;

export const percent = (share: number, digits = 1): string => `${(100 * share).toFixed(digits)}%`;

/** By nearest rank. */
export function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1] ?? 0;
}

export function describeOutcome(outcome: Outcome): string {
  const { drawn, reference, interval, miss, seconds, isFarOut, warnings, failure } = outcome;
  const verdict = miss === 0 ? 'holds' : `misses by ${miss.toFixed(2)} widths`;
  const columns = [
    drawn.name.padEnd(23),
    `${reference.value.toPrecision(7)} ± ${reference.error.toExponential(0)}`.padEnd(22),
    `${seconds.toFixed(1)} s`.padStart(7),
    interval ? `[${interval.map((end) => end.toPrecision(6)).join(', ')}] ${verdict}` : `failed: ${failure}`,
    ...(isFarOut ? ['(far out of the money)'] : []),
  ];
  return [columns.join('  '), ...warnings.map((warning) => `    warning: ${warning}`)].join('\n');
}

export function row(name: string, cells: readonly (string | number)[]): string {
  return name.padEnd(20) + cells.map((cell) => `${cell}`.padStart(12)).join('');
}

function rowOf(name: string, outcomes: readonly Outcome[]): string {
  const seconds = outcomes.map((outcome) => outcome.seconds);
  const misses = outcomes.filter(({ interval }) => interval).map(({ miss }) => miss);
  return row(name, [
    outcomes.length,
    percent(coverageOf(outcomes)),
    quantile(misses, 1).toFixed(2),
    outcomes.filter(({ warnings }) => warnings.length > 0).length,
    ...[0.5, 0.95, 1].map((share) => quantile(seconds, share).toFixed(1)),
  ]);
}

export function summarise(outcomes: readonly Outcome[]): string {
  const families = [...new Set(outcomes.map(({ drawn }) => drawn.family))];
  const list = (heading: string, isListed: (outcome: Outcome) => boolean): string =>
    `${heading}: ${
      outcomes
        .filter(isListed)
        .map(({ drawn }) => drawn.name)
        .join(' ') || 'none'
    }`;
  const errors = outcomes.filter(({ isFarOut }) => !isFarOut).map(({ reference, size }) => reference.error / size);
  return [
    row('family', ['studies', 'coverage', 'worst miss', 'warned', 'median s', '95% s', 'worst s']),
    ...families.map((family) =>
      rowOf(
        family,
        outcomes.filter(({ drawn }) => drawn.family === family),
      ),
    ),
    rowOf('all', outcomes),
    '',
    list('Failed or stopped', ({ interval }) => !interval),
    list(`Missed by more than ${MOST_MISS} widths`, ({ interval, miss }) => !!interval && !(miss <= MOST_MISS)),
    list(`Over ${MOST_SECONDS} s`, ({ seconds, isFarOut }) => seconds > MOST_SECONDS && !isFarOut),
    list(`Over ${MOST_SECONDS} s, far out of the money`, ({ seconds, isFarOut }) => seconds > MOST_SECONDS && isFarOut),
    `The reference's own error, unless far out of the money: median ${percent(quantile(errors, 0.5), 4)}, worst ${percent(quantile(errors, 1), 4)}`,
    list(
      `Reference not known to ${percent(MOST_REFERENCE_ERROR, 2)}`,
      ({ reference, size }) => reference.error > MOST_REFERENCE_ERROR * size,
    ),
  ].join('\n');
}
