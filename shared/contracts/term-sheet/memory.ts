// Which of a term sheet's state holds earlier prices, or amounts that are made of them.
import { COMPARISONS, type Expression } from '../../formulas/parse.js';
import type { Sheet, SheetFormula } from './sheet.js';

/** Whether a formula moves with any of `names`. One that only compares them steps from one amount to another instead. */
export function movesWith({ expression, definitions }: SheetFormula, names: ReadonlySet<string>): boolean {
  const moving = new Set(names);
  function moves(part: Expression): boolean {
    if (part.kind !== 'call') return part.kind !== 'number' && moving.has(part.name);
    return !COMPARISONS.includes(part.name) && part.operands.slice(part.name === 'if' ? 1 : 0).some(moves);
  }
  for (const [name, definition] of Object.entries(definitions)) if (moves(definition)) moving.add(name);
  return moves(expression);
}

/** The names of the state that moves with the prices, or with other such state. */
export function memoryOf({ events }: Sheet): Set<string> {
  const sets = events.flatMap(({ sets, times }) => (times.length > 0 ? Object.entries(sets) : []));
  const names = new Set(['S']);
  for (let known = 0; known < names.size;) {
    known = names.size;
    for (const [name, formula] of sets) if (movesWith(formula, names)) names.add(name);
  }
  names.delete('S');
  return names;
}
