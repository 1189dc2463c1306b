// The Greeks of a contract on one grid of dates, with today's choices given.
import type { WantedGreeks } from '../../methods/findings.js';
import { measure, type Figures } from './measure.js';
import { measurePathwise, pathwiseGroups } from './pathwise.js';
import { keyOf, probesOf, type Entry } from './probes.js';
import type { Subject } from './reading.js';

/** A group of pathwise Greeks gets the work of this many probes. */
const PROBES_A_GROUP = 4;

/** The share of the work that goes to pathwise Greeks is at least this, however many pairs are measured beside them. */
const LEAST_PATHWISE_SHARE = 1 / 3;

export interface Measured {
  readonly entries: readonly Entry[];
  readonly figures: Figures;
  /** The fewest paths behind a figure of each kind. */
  readonly paths: Readonly<Record<string, number>>;
}

export async function measureGreeks(
  subject: Subject,
  wanted: WantedGreeks,
  work: number,
  allowanceOf: (entry: Entry) => number,
): Promise<Measured> {
  const { problem } = subject.context;
  const probes = probesOf(problem, wanted, subject.ageingSteps);
  const entries = probes.flatMap((probe) => probe.entries);
  const groups = pathwiseGroups(problem, entries);
  const taken = new Set(groups.flat().map(keyOf));
  const others = probes.filter((probe) => probe.entries.some((entry) => !taken.has(keyOf(entry))));
  const weight = PROBES_A_GROUP * groups.length;
  const share = weight && Math.max(weight / (weight + others.length), LEAST_PATHWISE_SHARE);
  const [byProbes, pathwise] = await Promise.all([
    measure(subject, others, (1 - share) * work, allowanceOf),
    measurePathwise(subject, groups, share * work),
  ]);
  const samples = new Map([...byProbes, ...pathwise]);
  const paths: Record<string, number> = {};
  for (const entry of entries)
    paths[entry.kind] = Math.min(paths[entry.kind] ?? Infinity, samples.get(keyOf(entry))?.paths ?? 0);
  return { entries, figures: samples, paths };
}
