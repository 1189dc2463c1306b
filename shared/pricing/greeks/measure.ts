// Shares work among probes: pilots choose each one's step and its paths, and fresh paths give the figures.
import { LIMITS } from '../../fields/limits.js';
import type { GreekKind } from '../../methods/findings.js';
import { clamp, square, sum } from '../../numerics/elementary.js';
import type { Estimate } from '../../numerics/moments.js';
import { keyOf, type Entry, type Probe } from './probes.js';
import { estimateFrom, pathCostOf, read, stepError, type Reading, type Subject } from './reading.js';
import type { Stencil } from './stencils.js';

/** By each entry's key. */
export type Figures = ReadonlyMap<string, Estimate>;

export type Sampled = Estimate & { readonly paths: number };

/** Pilots take this share of the work, within these paths. Fewer would not show their own variance. */
const PILOT = { share: 0.12, fewest: 1024, most: 1 << 17 };

/** Where the work does not reach even to those, the pilots take all of it, but no fewer paths than this. */
const FEWEST_PATHS = 256;

/** Where the contract ends today, all paths are alike. */
const TOKEN_PATHS = 1;

const MOST_NARROWINGS = 5;

/** Standard errors by which a correction must stand out of the noise to narrow a step. */
const CLEAR_CORRECTION = 3;

/** A Greek's error counts against its own size, or against this share of the largest of its kind if that is more. */
const LEAST_SIZE = 0.3;

/** The relative error that is as welcome in each kind, compared with delta's. */
const SLACK: Partial<Record<GreekKind, number>> = { gamma: 2.5, theta: 2.5 };

/** No more paths are drawn once the noise is this share of the error that they cannot shrink, or is within the tolerance. */
const ENOUGH = 0.5;

interface Piloted {
  readonly probe: Probe;
  readonly stencil: Stencil;
  readonly readings: readonly Reading[];
}

/** Halves the step for as long as its bias would outweigh the noise that `finalPaths` leave. */
async function pilot(subject: Subject, probe: Probe, paths: number, finalPaths: number): Promise<Piloted> {
  const isTooWide = (reading: Reading): boolean => {
    const { value, noise, rounding, correction } = reading;
    const harmless = Math.max(
      noise * Math.sqrt(paths / finalPaths),
      rounding,
      subject.context.tolerance * Math.abs(value),
    );
    return Math.abs(correction.value) > CLEAR_CORRECTION * correction.stdError && stepError(reading) > harmless;
  };
  for (let round = 0, narrowing = 1; ; round++, narrowing /= 2) {
    const stencil = probe.stencil(narrowing);
    const readings = await read(subject, stencil, paths, 'greeks-pilot');
    if (round === MOST_NARROWINGS || !readings.some(isTooWide)) return { probe, stencil, readings };
  }
}

/** The paths that make the sum of the squared relative errors least for the work, or fewer where they are enough. */
function allocate(
  subject: Subject,
  pilots: readonly Piloted[],
  work: number,
  allowanceOf: (entry: Entry) => number,
): number[] {
  const largest = new Map<GreekKind, number>();
  for (const { probe, readings } of pilots) {
    probe.entries.forEach(({ kind }, i) =>
      largest.set(kind, Math.max(largest.get(kind) ?? 0, Math.abs(readings[i].value))),
    );
  }
  const needs = pilots.map(({ probe, stencil, readings }) => {
    const each = readings.map((reading, i) => {
      const { kind } = probe.entries[i];
      const { value, noise, rounding, paths } = reading;
      const size = (SLACK[kind] ?? 1) * Math.max(Math.abs(value), LEAST_SIZE * (largest.get(kind) ?? 0), 2 * noise);
      const enough = Math.max(ENOUGH * allowanceOf(probe.entries[i]), rounding, subject.context.tolerance * size);
      return { variance: paths * square(noise / size) || 0, most: paths * square(noise / enough) || 0 };
    });
    const cost = pathCostOf(subject, stencil.markets.length);
    const share = Math.sqrt(sum(each.map(({ variance }) => variance)) / cost);
    return { cost, share, most: Math.min(Math.max(...each.map(({ most }) => most)), LIMITS.paths) };
  });
  // Those that have enough soonest hand on the rest of their share.
  const byThirst = needs.toSorted((a, b) => (a.most / a.share || 0) - (b.most / b.share || 0));
  const paths = new Map<(typeof needs)[number], number>();
  let [left, claims] = [work, sum(needs.map(({ share, cost }) => share * cost))];
  for (const need of byThirst) {
    const own = Math.ceil(clamp((left * need.share) / claims || 0, 0, need.most));
    paths.set(need, own);
    [left, claims] = [left - own * need.cost, claims - need.share * need.cost];
  }
  return needs.map((need) => paths.get(need) as number);
}

/** `work` is in nanoseconds. `allowanceOf` gives the error that an entry will have however many paths it gets. */
export async function measure(
  subject: Subject,
  probes: readonly Probe[],
  work: number,
  allowanceOf: (entry: Entry) => number,
): Promise<Map<string, Sampled>> {
  const evenPaths = work / pathCostOf(subject, sum(probes.map((probe) => probe.stencil(1).markets.length)));
  const fewest = clamp(evenPaths, FEWEST_PATHS, PILOT.fewest);
  const pilotPaths = subject.trial ? Math.round(clamp(PILOT.share * evenPaths, fewest, PILOT.most)) : TOKEN_PATHS;
  const pilots = await Promise.all(
    probes.map((probe) => pilot(subject, probe, pilotPaths, Math.max(evenPaths, pilotPaths))),
  );
  const left = subject.trial ? work * Math.max(1 - pilotPaths / evenPaths, 0) : 0;
  const paths = allocate(subject, pilots, left, allowanceOf);
  const readings = await Promise.all(
    pilots.map(({ stencil, readings: own }, i) =>
      paths[i] > pilotPaths ? read(subject, stencil, paths[i], 'greeks') : own,
    ),
  );
  return new Map(
    probes.flatMap(({ entries }, i) =>
      entries.map((entry, j) => [keyOf(entry), { ...estimateFrom(readings[i][j]), paths: readings[i][j].paths }]),
    ),
  );
}
