import type { GreekKind, GreekMatrix, Greeks, WantedGreeks } from '../../methods/findings.js';
import { tabulate } from '../../numerics/elementary.js';
import type { Estimate } from '../../numerics/moments.js';
import type { Problem } from '../../problem/problem.js';
import type { Figures } from './measure.js';
import { keyOf, type Entry } from './probes.js';

/** Lays figures out as the result has them. Entries of one kind must be in the order of their assets. */
export function assemble(
  problem: Problem,
  { kinds }: WantedGreeks,
  entries: readonly Entry[],
  figures: Figures,
): Greeks {
  const { assets } = problem.model;
  const figureOf = (entry: Entry): Estimate => figures.get(keyOf(entry)) as Estimate;
  const ofKind = (kind: GreekKind): Entry[] => entries.filter((entry) => entry.kind === kind);
  const list = (kind: GreekKind): Estimate[] => ofKind(kind).map(figureOf);
  function matrix(kind: GreekKind): GreekMatrix {
    const cells = tabulate(assets, (i) =>
      tabulate(assets, (j): Estimate | null => (i === j ? { value: 0, stdError: 0 } : null)),
    );
    for (const entry of ofKind(kind)) {
      const [i, j] = entry.inputs.flatMap((input) => input.assets);
      cells[i][j] = cells[j][i] = figureOf(entry);
    }
    return cells;
  }
  function byParameter(): Record<string, Estimate[]> {
    const lists: Record<string, Estimate[]> = {};
    for (const entry of ofKind('parameters')) (lists[entry.inputs[0].input] ??= []).push(figureOf(entry));
    return lists;
  }
  const ifWanted = <T>(kind: GreekKind, make: (kind: GreekKind) => T): T | undefined =>
    kinds.includes(kind) ? make(kind) : undefined;
  return {
    delta: ifWanted('delta', list),
    vega: ifWanted('vega', list),
    rho: list('rho')[0],
    names: problem.spec.model.names,
    gamma: ifWanted('gamma', matrix),
    theta: list('theta')[0],
    correlation: ifWanted('correlation', matrix),
    dividend: ifWanted('dividend', list),
    parameters: ifWanted('parameters', byParameter),
  } as Greeks;
}
