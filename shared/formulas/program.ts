import { arena } from '../kernels/paths.js';
import { Row, valueAt, type Block, type Schedule } from '../simulation/block.js';
import { evaluate, List, type Algebra, type Value } from './evaluate.js';
import { link, Temporary, type Action, type Choices, type Instruction, type Term } from './link.js';
import { applyToTimes, ARITHMETIC, type Arithmetic } from './operations.js';
import { parse, type Expression } from './parse.js';

/** The names that formulas may use. A list indexed by a row, as in `moves[leader]`, counts from 0. */
export type Names = Readonly<Record<string, Term | readonly Term[]>>;

/** Formula text, or one that is already parsed. */
export type Formula = string | Expression;

const isShared = (term: Term): term is number | Schedule => typeof term === 'number' || typeof term === 'function';

/** Remembers a schedule's values, since every block of paths asks for the same ones. */
function remembered(schedule: Schedule): Schedule {
  const values: number[] = [];
  return (step) => (values[step] ??= schedule(step));
}

/**
 * A sequence of formulas over a block's rows, compiled to the vector kernels. Build it once, then run it at each step.
 * Whatever is the same on every path is worked out in float64, outside the kernels.
 */
export class Program {
  private readonly names = new Map<string, Value<Term>>();
  private readonly items: (Instruction | Action)[] = [];
  private actions?: Action[];

  constructor(
    readonly block: Block,
    names: Names = {},
  ) {
    this.bind(names);
  }

  /** Adds names for the formulas that follow, replacing earlier ones. */
  bind(names: Names): this {
    for (const [name, value] of Object.entries(names)) {
      this.names.set(name, Array.isArray(value) ? List.of<Term>(value) : (value as Term));
    }
    return this;
  }

  /** Names intermediate results, in order, for the formulas that follow in this program. */
  define(formulas: Readonly<Record<string, Formula>>): this {
    for (const [name, formula] of Object.entries(formulas)) {
      const value = this.evaluate(formula);
      this.bind({ [name]: value instanceof List ? value.toArray() : value });
    }
    return this;
  }

  /** Writes a formula to a row. */
  set(row: Row, formula: Formula): Row {
    return this.setAll([row], formula)[0];
  }

  /** Writes a formula's list to as many rows, or its one value to each. */
  setAll(rows: readonly Row[], formula: Formula): readonly Row[] {
    const value = this.evaluate(formula);
    rows.forEach((row, i) => this.emit('copy', [value instanceof List ? value.at(i) : value], row));
    return rows;
  }

  /** A formula's value in a scratch row; a formula that only names a row gives that row. */
  keep(formula: Formula): Row {
    const whole = this.evaluate(formula);
    const value = whole instanceof List ? whole.at(0) : whole;
    return value instanceof Row ? value : this.emit('copy', [value], this.block.scratch());
  }

  /** A formula's list in adjacent rows, as hand-written kernels take it; copied only if it is not so already. */
  keepAll(formula: Formula): readonly Row[] {
    return this.adjacent((this.evaluate(formula) as List<Term>).toArray());
  }

  /** A formula's value or list in a form that outlasts a step: new state rows, unless all paths share it. */
  hold(formula: Formula): Term | Term[] {
    const value = this.evaluate(formula);
    const hold = (term: Term): Term => (isShared(term) ? term : this.emit('copy', [term], this.block.state()));
    return value instanceof List ? Array.from({ length: value.length }, (_, i) => hold(value.at(i))) : hold(value);
  }

  /** Calls a hand-written kernel at this point. It must not run another program of the same block. */
  call(action: Action): this {
    this.items.push(action);
    return this;
  }

  /** Runs on the block's live paths, with schedules read at `step`. */
  run(step: number): void {
    this.actions ??= link(this.block, this.items);
    for (const action of this.actions) action(step);
  }

  private readonly algebra: Algebra<Term> = {
    names: this.names,
    apply: (operation, ...operands) => this.apply(operation, operands),
    pick: (items, position) => this.pick(items, position),
  };

  private evaluate(formula: Formula): Value<Term> {
    return evaluate(typeof formula === 'string' ? parse(formula) : formula, this.algebra);
  }

  private apply(operation: Arithmetic, operands: Term[]): Term {
    const [a, b = 0, c = 0] = operands;
    if (typeof a === 'number' && typeof b === 'number' && typeof c === 'number') return ARITHMETIC[operation](a, b, c);
    if (isShared(a) && isShared(b) && isShared(c)) {
      return remembered((step) => applyToTimes(operation, valueAt(a, step), valueAt(b, step), valueAt(c, step)));
    }
    // As a sum, it can merge with a product before it.
    if (operation === 'subtract' && typeof b === 'number') return this.apply('add', [a, -b]);
    if (b === 0 && operation === 'add') return a;
    if (b === 1 && (operation === 'multiply' || operation === 'divide')) return a;
    if ((a === 0 && operation === 'add') || (a === 1 && operation === 'multiply')) return b;
    if (operation === 'select' && typeof a === 'number' && !Number.isNaN(a)) return a !== 0 ? b : c;
    return this.emit(operation, operands, new Temporary());
  }

  private pick(items: readonly Term[], position: Term): Term {
    const { length } = items;
    if (items.every((item) => item === items[0])) return items[0];
    if (items.every(isShared)) {
      const address = arena.store(Float32Array.from(items, (item) => valueAt(item, 0)));
      if (items.some((item) => typeof item === 'function')) {
        this.call((step) => arena.float32(address, length).set(items.map((item) => valueAt(item, step))));
      }
      return this.emit('lookup', [position], new Temporary(), { address, spacing: 4, length });
    }
    const [{ address }] = this.adjacent(items);
    return this.emit('pick', [position], new Temporary(), { address, spacing: this.block.stride, length });
  }

  private adjacent(items: readonly Term[]): readonly Row[] {
    const follows = (item: Term, i: number): boolean =>
      item instanceof Row && item.address === (items[0] as Row).address + i * this.block.stride;
    if (items.every(follows)) return items as readonly Row[];
    return this.block.scratches(items.length).map((row, i) => this.emit('copy', [items[i]], row));
  }

  private emit<Output extends Row | Temporary>(
    operation: Instruction['operation'],
    operands: Term[],
    output: Output,
    choices?: Choices,
  ): Output {
    for (const operand of operands) if (operand instanceof Temporary) operand.uses++;
    this.items.push({ operation, output, operands, choices });
    return output;
  }
}
