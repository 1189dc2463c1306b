import { StudyError } from '../../errors.js';
import { clamp } from '../../numerics/elementary.js';
import type { Problem } from '../../problem/problem.js';
import { fieldOf, withField, type SolveSpec } from '../../study/risk.js';
import type { Domain } from './search.js';

/** Halvings that find the edge of what a field may be. */
const HALVINGS = 20;

/** A large change in a field whose own value says little of that, by the end of its name. */
const LEAST_SCALES: readonly (readonly [RegExp, number])[] = [
  [/^model\..*[cC]orrelation/, 1],
  [/^model\..*(rate|dividend|discountSpread)/, 0.05],
];

function scaleOf(problem: Problem, { field, between }: SolveSpec): number {
  if (between) return between[1] - between[0];
  const least = LEAST_SCALES.find(([pattern]) => pattern.test(field))?.[1] ?? 0;
  return Math.max(Math.abs(fieldOf(problem, field)), least) || (field === 'contract.strike' ? problem.level : 1);
}

export function domainOf(problem: Problem, spec: SolveSpec): Domain {
  const [least, most] = spec.between ?? [-Infinity, Infinity];
  function isValid(value: number): boolean {
    try {
      withField(problem, spec.field, value);
      return true;
    } catch (error) {
      if (error instanceof StudyError) return false;
      throw error;
    }
  }
  function reach(from: number, to: number): number {
    let [valid, beyond] = [from, clamp(to, least, most)];
    if (isValid(beyond)) return beyond;
    // Most fields that have an edge have it at 0, which is worth reaching exactly.
    if (from * beyond < 0 && isValid(0)) valid = 0;
    for (let halving = 0; halving < HALVINGS; halving++) {
      const middle = (valid + beyond) / 2;
      if (isValid(middle)) valid = middle;
      else beyond = middle;
    }
    return valid;
  }
  return { name: spec.field, scale: scaleOf(problem, spec), reach };
}
