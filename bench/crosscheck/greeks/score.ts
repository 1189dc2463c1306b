// Sets the product's Greeks against the reference's, and a run against its target.
import type { Case } from '../cases.js';
import type { Priced } from '../pricer.js';
import type { ReferenceGreek } from '../reference/greeks.js';

/** Of each kind of Greek, the share that must lie within `MOST_ERRORS` standard errors. */
export const LEAST_SHARE_WITHIN = 0.9;
export const MOST_ERRORS = 2;
/** A Greek without noise may still be off by this share of itself, as a difference of float32 payoffs. */
const ROUNDING = 1e-4;

interface Estimate {
  readonly value: number;
  readonly stdError: number;
}

export interface Comparison {
  /** Such as `gamma`. All of a model's parameters are one kind. */
  readonly kind: string;
  readonly reference: ReferenceGreek;
  /** Absent if the product gave none. */
  readonly estimate?: Estimate;
  /** To the nearest value that the reference's error allows, in the product's standard errors. */
  readonly miss: number;
}

export interface GreeksOutcome extends Priced {
  readonly drawn: Case;
  readonly comparisons: readonly Comparison[];
}

function estimateAt(greeks: unknown, path: ReferenceGreek['path']): Estimate | undefined {
  const found = path.reduce((part, key) => (part as Record<string, unknown> | undefined)?.[key], greeks);
  const { value, stdError } = (found ?? {}) as Partial<Estimate>;
  return typeof value === 'number' && typeof stdError === 'number' ? { value, stdError } : undefined;
}

function compare(reference: ReferenceGreek, greeks: unknown): Comparison {
  const [kind, estimate] = [String(reference.path[0]), estimateAt(greeks, reference.path)];
  if (!estimate) return { kind, reference, miss: Infinity };
  const distance = Math.abs(estimate.value - reference.value) - reference.error - ROUNDING * Math.abs(reference.value);
  return { kind, reference, estimate, miss: distance <= 0 ? 0 : distance / estimate.stdError };
}

export function scoreGreeks(drawn: Case, references: readonly ReferenceGreek[], priced: Priced): GreeksOutcome {
  return { ...priced, drawn, comparisons: references.map((reference) => compare(reference, priced.greeks)) };
}

export const isWithin = ({ miss }: Comparison): boolean => miss <= MOST_ERRORS;

export function byKind(outcomes: readonly GreeksOutcome[]): [kind: string, comparisons: Comparison[]][] {
  const all = outcomes.flatMap(({ comparisons }) => comparisons);
  return [...new Set(all.map(({ kind }) => kind))].map((kind) => [kind, all.filter((one) => one.kind === kind)]);
}

export function meetsGreekTargets(outcomes: readonly GreeksOutcome[]): boolean {
  return byKind(outcomes).every(
    ([, comparisons]) =>
      comparisons.every(({ estimate }) => estimate) &&
      comparisons.filter(isWithin).length / comparisons.length >= LEAST_SHARE_WITHIN,
  );
}
