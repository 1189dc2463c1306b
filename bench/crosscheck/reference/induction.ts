// Backward induction over a contract's events, with expectations by quadrature on a lattice.
import { SAME_DATE } from './calendar.js';
import type { Contract, EventDate } from './events.js';
import { valuesAfterDrop } from './ex-dates.js';
import { countAxes, Lattice } from './lattice.js';
import type { Drop, Law } from './laws.js';
import { refine, type Accuracy } from './refinement.js';
import { correctRoughCells, type Settle } from './rough-cells.js';
import type { Reference } from './terms.js';

/** Cells to a standard deviation at the last date, from coarse to fine, for no axis up to three. */
const RESOLUTIONS = [
  [1, 1],
  [50, 75, 112, 170],
  [9, 13, 19, 28],
  [3.3, 4.4, 5.9, 7.8],
];

/** A date's events see the prices after its drop. */
interface Stop extends EventDate {
  readonly drop?: Drop;
}

/** The contract's dates and the ex-dates among them, in increasing order. */
function stopsOf({ dates }: Contract, { drops }: Law): Stop[] {
  const stops: Stop[] = [...dates];
  for (const drop of drops) {
    const next = stops.findIndex(({ time }) => time >= drop.time - SAME_DATE);
    if (next < 0) continue;
    if (stops[next].time <= drop.time + SAME_DATE) stops[next] = { ...stops[next], drop };
    else stops.splice(next, 0, { time: drop.time, events: [], statesBefore: stops[next].statesBefore, drop });
  }
  return stops;
}

/** Each state's values before a stop, from those after it. */
function applyEvents(lattice: Lattice, stop: Stop, after: Float64Array[], states: number): Float64Array[] {
  const { time, events, drop, statesBefore = states } = stop;
  const [box, pricesAt] = [lattice.boxAt(time), lattice.pricesAt(time, drop)];
  const held = drop ? valuesAfterDrop(box, after, (position) => lattice.afterDrop(position, drop)) : after;
  if (events.length === 0) return held;
  const settle: Settle = (values, position) => {
    const prices = pricesAt(position);
    for (let event = events.length - 1; event >= 0; event--) events[event](values, prices, time);
  };
  const settled = Array.from({ length: statesBefore }, () => new Float64Array(box.size));
  const values = new Float64Array(states);
  box.forEach((node, position) => {
    for (let state = 0; state < held.length; state++) values[state] = held[state][node];
    settle(values, position);
    for (let state = 0; state < statesBefore; state++) settled[state][node] = values[state];
  });
  return box.size === 1 ? settled : correctRoughCells(box, held, settled, settle, states);
}

function valueOn(lattice: Lattice, dates: readonly Stop[], states: number): number {
  let time = dates[dates.length - 1].time;
  let values: Float64Array[] = Array.from({ length: states }, () => new Float64Array(lattice.boxAt(time).size));
  for (const date of dates.toReversed()) {
    if (date.time < time) values = lattice.rollBack(values, date.time, time);
    values = applyEvents(lattice, date, values, states);
    time = date.time;
  }
  const [[today]] = time > 0 ? lattice.rollBack(values, 0, time) : values;
  return today;
}

/** The value on ever finer lattices until two agree, with their difference as its error. */
export function priceByInduction(law: Law, contract: Contract, accuracy: Accuracy = {}): Reference {
  const horizon = contract.dates[contract.dates.length - 1].time;
  const resolutions = RESOLUTIONS[countAxes(law, horizon)];
  if (!resolutions) throw new Error('quadrature takes at most three factors');
  const stops = stopsOf(contract, law);
  // A rough cell's correction needs a step between dates to span a cell or more.
  const forDates = Math.max(1, Math.sqrt(contract.dates.length) / resolutions[0]);
  return refine(
    resolutions.map((cells) => () => valueOn(new Lattice(law, horizon, forDates * cells), stops, contract.states)),
    accuracy,
  );
}
