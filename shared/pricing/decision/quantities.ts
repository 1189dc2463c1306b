// The one or two quantities that a choice depends on most, for drawing where it is taken.
import type { Row } from '../../formulas/block.js';
import type { Program } from '../../formulas/program.js';
import type { Simulation } from '../../problem/simulation.js';

export interface Quantity {
  readonly name: string;
  readonly row: Row;
}

/** `program` works them out. */
export function quantitiesOf({ problem, model: { prices }, contract }: Simulation, program: Program): Quantity[] {
  const { names } = problem.spec.model;
  const { market, proportional } = problem.model;
  const { dependence, option } = contract;
  const scope = program.with({ S: prices, spots: market.spots });
  const of = (formulas: Readonly<Record<string, string>>): Quantity[] =>
    Object.entries(formulas).map(([name, formula]) => ({ name, row: scope.keep(formula) }));
  const each = prices.map((row, i) => ({
    name: names?.[i] ?? (prices.length === 1 ? 'price' : `asset ${i + 1}`),
    row,
  }));

  if (dependence.kind === 'average') {
    return [
      { name: prices.length === 1 ? 'price' : 'basket', row: dependence.basket },
      { name: 'average so far', row: dependence.average },
    ];
  }
  if (option && dependence.kind === 'window') {
    const window = { name: "window's value", row: option.underlying };
    return prices.length === 1 ? [each[0], window] : [window];
  }
  if (prices.length <= 2) return each;
  if (option && dependence.kind === 'ranking') {
    return dependence.sign > 0
      ? of({ 'highest price': 'max(S)', 'second highest': 'largest(S, 2)' })
      : of({ 'lowest price': 'min(S)', 'second lowest': `largest(S, ${prices.length - 1})` });
  }
  if (option) return [{ name: dependence.kind === 'formula' ? 'payoff' : 'underlying', row: option.underlying }];
  return proportional
    ? of({ 'lowest price ÷ spot': 'min(S / spots)', 'mean price ÷ spot': 'mean(S / spots)' })
    : of({ 'lowest price − spot': 'min(S - spots)', 'mean price − spot': 'mean(S - spots)' });
}
