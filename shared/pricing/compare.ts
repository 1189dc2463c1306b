import { isClearlyAbove } from '../numerics/moments.js';
import type { ScenarioResult } from './result.js';

/** Given the results of one sweep point, warns on both sides where one method's lower bound is above another's upper. */
export function compareMethods(results: readonly ScenarioResult[]): ScenarioResult[] {
  const grid = ({ diagnostics }: ScenarioResult): string | undefined => diagnostics.exercise?.times.join();
  const conflict = (low: ScenarioResult, high: ScenarioResult): string[] => {
    const [{ lower }, { upper }] = [low, high];
    if (low === high || !lower || !upper) return [];
    // An American's upper bound holds for its own grid of dates; its interval reaches to continuous exercise.
    const ceiling = grid(low) !== grid(high) ? (high.interval?.[1] ?? upper.value) : upper.value;
    if (!isClearlyAbove(lower, { ...upper, value: ceiling })) return [];
    const bounds = `${low.method}'s lower bound ${lower.value.toPrecision(6)} lies above ${high.method}'s upper bound ${upper.value.toPrecision(6)}`;
    return [`${bounds} by more than noise explains, so one of them is wrong.`];
  };
  return results.map((result) => {
    const found = results.flatMap((other) => [...conflict(result, other), ...conflict(other, result)]);
    return found.length > 0 ? { ...result, warnings: [...new Set([...result.warnings, ...found])] } : result;
  });
}
