import { INSTRUCTION_WORDS, Operation, SHARED_COPIES } from '../kernels/layouts.js';
import { arena, kernels } from '../kernels/paths.js';
import { Row, type Block, type Operand, type Schedule } from './block.js';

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

/** Assigns rows and memory to a program's instructions, and returns the actions that run it. */
export function link(block: Block, items: readonly (Instruction | Action)[]): Action[] {
  const free: Row[] = [];
  let rowsTaken = 0;
  const cells = new Map<number | Schedule, number>();

  function read(term: Term): number {
    if (term instanceof Row) return term.address;
    if (term instanceof Temporary) {
      const row = term.row as Row;
      if (--term.uses === 0) free.push(row);
      return row.address;
    }
    const cell =
      cells.get(term) ?? arena.store(new Float32Array(SHARED_COPIES).fill(typeof term === 'number' ? term : 0));
    cells.set(term, cell);
    return cell + 1;
  }

  function encode({ operation, output, operands, choices }: Instruction): number[] {
    const [a, b = 0, c = 0] = operands.map(read);
    const row = output instanceof Row ? output : (output.row = free.pop() ?? block.temporary(rowsTaken++));
    const rest = choices ? [choices.address, arena.store(Int32Array.of(choices.spacing, choices.length - 1))] : [b, c];
    return [Operation[operation], row.address, a, ...rest];
  }

  const actions: Action[] = [];
  let pending: number[] = [];
  function flush(): void {
    const length = pending.length / INSTRUCTION_WORDS;
    if (length === 0) return;
    const code = arena.store(Int32Array.from(pending));
    actions.push(() => kernels.runFormulas(code, length, block.count));
    pending = [];
  }

  for (const item of fuse(prune(items))) {
    if (typeof item === 'object') {
      pending.push(...encode(item));
    } else {
      flush();
      actions.push(item);
    }
  }
  flush();
  const refreshes = [...cells].flatMap(([term, cell]): Action[] =>
    typeof term === 'number' ? [] : [(step) => kernels.fill(cell, SHARED_COPIES, term(step))],
  );
  return [...refreshes, ...actions];
}
