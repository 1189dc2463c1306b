import { INSTRUCTION_WORDS, Operation } from '../kernels/layouts.js';
import { arena, kernels } from '../kernels/paths.js';
import { Row, type Block, type Operand, type Schedule } from './block.js';
import { SharedValues } from './shared-values.js';

/** An intermediate result, which is given a row only for as long as it is needed. */
export class Temporary {
  uses = 0;
  row?: Row;
}

export type Term = Operand | Temporary;

/** Values to choose among by path: adjacent rows, or a float32 table, `spacing` bytes apart. */
export interface Choices {
  readonly address: number;
  readonly spacing: number;
  readonly length: number;
}

export interface Instruction {
  operation: keyof typeof Operation;
  output: Row | Temporary;
  operands: Term[];
  choices?: Choices;
}

/** Something to do at a step: a run of instructions, or a call to a hand-written kernel. */
export type Action = (step: number) => void;

/** Drops the instructions whose results nothing reads. */
function prune(items: readonly (Instruction | Action)[]): (Instruction | Action)[] {
  const isNeeded = (item: Instruction | Action): boolean => {
    if (typeof item === 'function' || item.output instanceof Row || item.output.uses > 0) return true;
    for (const operand of item.operands) if (operand instanceof Temporary) operand.uses--;
    return false;
  };
  return items.toReversed().filter(isNeeded).reverse();
}

/** Merges each product into the sum or the copy that alone reads it, which saves a pass over the block. */
function fuse(items: readonly (Instruction | Action)[]): (Instruction | Action)[] {
  const fused: (Instruction | Action)[] = [];
  for (const item of items) {
    const last = fused.at(-1);
    if (typeof item === 'object' && typeof last === 'object' && last.output instanceof Temporary) {
      const place = last.output.uses === 1 ? item.operands.indexOf(last.output) : -1;
      const intoSum = item.operation === 'add' && last.operation === 'multiply';
      if (place >= 0 && (intoSum || item.operation === 'copy')) {
        if (intoSum)
          Object.assign(last, { operation: 'multiplyAdd', operands: [...last.operands, item.operands[1 - place]] });
        last.output = item.output;
        continue;
      }
    }
    fused.push(item);
  }
  return fused;
}

function sharedValuesOf(items: readonly (Instruction | Action)[]): SharedValues {
  const values = new Set<number | Schedule>();
  for (const item of items) {
    if (typeof item === 'function') continue;
    for (const operand of item.operands) if (typeof operand !== 'object') values.add(operand);
  }
  return new SharedValues(values);
}

/** Assigns rows and memory to a program's instructions, and returns the actions that run it. */
export function link(block: Block, items: readonly (Instruction | Action)[]): Action[] {
  const kept = fuse(prune(items));
  const free: Row[] = [];
  let rowsTaken = 0;
  const shared = sharedValuesOf(kept);

  function read(term: Term): number {
    if (term instanceof Row) return term.address;
    if (term instanceof Temporary) {
      const row = term.row as Row;
      if (--term.uses === 0) free.push(row);
      return row.address;
    }
    return shared.addressOf(term);
  }

  const actions: Action[] = shared.hasSchedules ? [(step) => shared.moveTo(step)] : [];
  let pending: number[] = [];

  function encode({ operation, output, operands, choices }: Instruction): void {
    const words = operands.map(read);
    const row = output instanceof Row ? output : (output.row = free.pop() ?? block.temporary(rowsTaken++));
    if (choices) words.push(choices.address, arena.store(Int32Array.of(choices.spacing, choices.length - 1)));
    const inRows = operands.reduce<number>((bits, term, i) => (typeof term === 'object' ? bits | (1 << i) : bits), 0);
    pending.push(Operation[operation], row.address, words[0], words[1] ?? 0, words[2] ?? 0, inRows);
  }

  function flush(): void {
    const length = pending.length / INSTRUCTION_WORDS;
    if (length === 0) return;
    const code = arena.store(new Int32Array(pending));
    actions.push(() => kernels.runFormulas(code, length, block.count));
    pending = [];
  }

  for (const item of kept) {
    if (typeof item === 'object') {
      encode(item);
    } else {
      flush();
      actions.push(item);
    }
  }
  flush();
  return actions;
}
