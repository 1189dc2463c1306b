// Backward induction over a contract's events, with expectations by quadrature on a lattice.
import type { Contract, EventDate } from './events.js';
import { countAxes, Lattice } from './lattice.js';
import type { Law } from './laws.js';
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

/** Each state's values before a date's events, from those after them. */
function applyEvents(lattice: Lattice, date: EventDate, held: readonly Float64Array[], states: number): Float64Array[] {
  const { time, events, statesBefore = states } = date;
  const [box, pricesAt] = [lattice.boxAt(time), lattice.pricesAt(time)];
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

function valueOn(lattice: Lattice, { states, dates }: Contract): number {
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
  return refine(
    resolutions.map((cells) => () => valueOn(new Lattice(law, horizon, cells), contract)),
    accuracy,
  );
}
