// Turns the Greeks that a study wants into differences to measure.
import type { GreekKind, WantedGreeks } from '../../methods/findings.js';
import { tabulate } from '../../numerics/elementary.js';
import type { Problem } from '../../problem/problem.js';
import {
  dividendInput,
  parameterInputs,
  rateInput,
  spotInput,
  timeInput,
  volatilityInput,
  type Input,
} from './inputs.js';
import { correlationRoom } from './moved-correlation.js';
import { stencilAcross, stencilAlong, stencilFromShrunk, type Stencil } from './stencils.js';

/** One figure of the result: a derivative by one input, or by two. */
export interface Entry {
  readonly kind: GreekKind;
  readonly inputs: readonly Input[];
}

/** Entries that are measured on the same markets, with a difference for each. */
export interface Probe {
  readonly entries: readonly Entry[];
  stencil(narrowing: number): Stencil;
}

export function keyOf({ kind, inputs }: Entry): string {
  return [kind, ...inputs.flatMap(({ input, assets }) => [input, ...assets])].join();
}

export function probeAlong(kind: GreekKind, input: Input): Probe {
  return { entries: [{ kind, inputs: [input] }], stencil: (narrowing) => stencilAlong(input, [1], narrowing) };
}

function spotProbe(spot: Input, kinds: readonly GreekKind[]): Probe[] {
  const both: Entry[] = [
    { kind: 'delta', inputs: [spot] },
    { kind: 'gamma', inputs: [spot, spot] },
  ];
  const entries = both.filter(({ kind }) => kinds.includes(kind));
  const orders = entries.map(({ inputs }) => inputs.length);
  return entries.length > 0 ? [{ entries, stencil: (narrowing) => stencilAlong(spot, orders, narrowing) }] : [];
}

/** A correlation steps by at most `step`, and by `shareOfRoom`. With less room than `leastRoom`, its matrix is shrunk. */
const CORRELATION = { step: 0.1, shareOfRoom: 0.25, leastRoom: 0.01, shrinkage: 0.04 };

export function hasRoomToMove({ model }: Problem, pair: readonly number[]): boolean {
  return correlationRoom(model.market.correlation, model.assets, pair) >= CORRELATION.leastRoom;
}

function correlationProbe(problem: Problem, pair: readonly number[]): Probe {
  const { market, assets } = problem.model;
  const hasRoom = hasRoomToMove(problem, pair);
  // Shrinking by a share leaves at least that much room.
  const room = hasRoom ? correlationRoom(market.correlation, assets, pair) : CORRELATION.shrinkage;
  const step = Math.min(CORRELATION.step, (hasRoom ? 1 : 2) * CORRELATION.shareOfRoom * room);
  const scale = Math.max(1 - Math.abs(market.correlation.between(pair[0], pair[1])), room);
  const input: Input = { input: 'correlation', assets: pair, scale, step, room: [room, room] };
  const probe = probeAlong('correlation', input);
  if (hasRoom) return probe;
  return { ...probe, stencil: (narrowing) => stencilFromShrunk(input, CORRELATION.shrinkage, narrowing) };
}

export function probesOf(problem: Problem, { kinds, pairs }: WantedGreeks, ageingSteps: number): Probe[] {
  const eachAsset = (inputOf: (problem: Problem, asset: number) => Input): Input[] =>
    tabulate(problem.model.assets, (asset) => inputOf(problem, asset));
  const ifWanted = (kind: GreekKind, probes: () => Probe[]): Probe[] => (kinds.includes(kind) ? probes() : []);
  const along = (kind: GreekKind, inputs: () => Input[]): Probe[] =>
    ifWanted(kind, () => inputs().map((input) => probeAlong(kind, input)));
  const spots = kinds.includes('delta') || kinds.includes('gamma') ? eachAsset(spotInput) : [];
  const crossProbe = ([i, j]: readonly number[]): Probe => ({
    entries: [{ kind: 'gamma', inputs: [spots[i], spots[j]] }],
    stencil: (narrowing) => stencilAcross(spots[i], spots[j], narrowing),
  });
  return [
    ...spots.flatMap((spot) => spotProbe(spot, kinds)),
    ...ifWanted('gamma', () => pairs.map(crossProbe)),
    ...along('vega', () => eachAsset(volatilityInput)),
    ...along('rho', () => [rateInput(problem)]),
    ...along('theta', () => [timeInput(problem, ageingSteps)]),
    ...ifWanted('correlation', () => pairs.map((pair) => correlationProbe(problem, pair))),
    ...along('dividend', () => eachAsset(dividendInput)),
    ...along('parameters', () => parameterInputs(problem)),
  ];
}
