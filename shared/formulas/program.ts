import { arena } from '../kernels/paths.js';
import { Row, valueAt, type Block } from './block.js';
import { link, Temporary, type Action, type Choices, type Instruction, type Term } from './link.js';
import { ARITHMETIC, type Arithmetic } from './operations.js';
import { Schedules } from './schedules.js';
import { isShared, Scope, type Compiler, type Names } from './scope.js';

/**
 * A sequence of formulas over a block's rows, compiled to the vector kernels. Build it once, then run it at each step.
 * Whatever is the same on every path is worked out in float64, outside the kernels.
 */
export class Program {
  private readonly items: (Instruction | Action)[] = [];
  private readonly schedules = new Schedules();
  private actions?: Action[];

  constructor(readonly block: Block) {}

  /** Where formulas are added. A program has no names of its own, so handing it on hands on none. */
  with(names: Names): Scope {
    const compiler: Compiler = {
      block: this.block,
      apply: (operation, ...operands) => this.apply(operation, operands),
      pick: (items, position) => this.pick(items, position),
      copy: (term, row) => this.emit('copy', [term], row),
      adjacent: (terms) => this.adjacent(terms),
    };
    return new Scope(compiler).with(names);
  }

  /** Calls a hand-written kernel at this point. It must not run another program of the same block. */
  call(action: Action): this {
    this.items.push(action);
    return this;
  }

  /** Runs on the block's live paths, with schedules read at `step`. */
  run(step: number): void {
    const actions = (this.actions ??= link(this.block, this.items));
    for (let i = 0; i < actions.length; i++) actions[i](step);
  }

  private apply(operation: Arithmetic, operands: Term[]): Term {
    const [a, b = 0, c = 0] = operands;
    if (typeof a === 'number' && typeof b === 'number' && typeof c === 'number') return ARITHMETIC[operation](a, b, c);
    if (isShared(a) && isShared(b) && isShared(c)) return this.schedules.apply(operation, a, b, c);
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
