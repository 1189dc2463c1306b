import type { ContractPaths } from '../contracts/contract.js';
import type { Block, Operand, Row } from '../formulas/block.js';
import { Program } from '../formulas/program.js';

/** What each path's payments come to so far, whatever their signs, if every right is used for the largest amount. */
export class Turnover {
  /** A state row. */
  readonly row: Row;
  private readonly program: Program;

  constructor(
    private readonly contract: ContractPaths,
    rights: number,
    block: Block,
  ) {
    const { paid, choices } = contract;
    const [total, chosen, row] = block.states(3, [0, 0, 0]);
    const payments: Operand[] = [paid, ...choices.map(({ thenPaid }) => thenPaid)];
    this.program = new Program(block);
    const now = this.program.with({ total, chosen, payments, rights, Infinity });
    now.set(total, 'total + sum(abs(payments))');
    for (const { side, amount } of choices) {
      const size = side === 'holder' ? 'rights * amount' : 'if(amount < Infinity, abs(amount), 0)';
      now.with({ amount }).set(chosen, `max(chosen, ${size})`);
    }
    this.row = now.set(row, 'total + chosen');
  }

  /** Must run at every time, once the contract has been updated. */
  update(step: number): void {
    if (this.contract.settles[step]) this.program.run(step);
  }
}
