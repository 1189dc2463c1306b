import { expect, test } from 'vitest';
import { withGradient } from '../../../dist/shared/formulas/adjoint.js';
import { Block } from '../../../dist/shared/formulas/block.js';
import { parse } from '../../../dist/shared/formulas/parse.js';
import { Program } from '../../../dist/shared/formulas/program.js';
import { arena } from '../../../dist/shared/kernels/paths.js';

const PRICES = [1.3, 0.7, 2.1];

test.each([
  ['sum(w * S) / S[2] - S[1] * S[1]', ([a, b, c]) => (2 * a - b + 3 * c) / b - a * a],
  ['largest(S, 2) * min(S) - abs(-max(S))', ([a, b, c]) => a * b - c],
  [
    'sqrt(mean(S)) + exp(-S[1]) * log(S[3]) + S[2]^t',
    ([a, b, c]) => Math.sqrt((a + b + c) / 3) + Math.exp(-a) * Math.log(c) + b ** 1.5,
  ],
  ['if(S[1] > 1, S[3]^3, sqrt(S[2] - 1)) + (S[2] < 1)', ([, , c]) => c ** 3 + 1],
])('the adjoint of %s matches differences', (formula, truth) => {
  arena.scope(() => {
    const block = new Block(32);
    const program = new Program(block);
    const { gradient } = withGradient(program, { expression: parse(formula) }, block.states(3, PRICES), {
      w: [2, -1, 3],
      t: () => 1.5,
    });
    const rows = program.with({ gradient }).setAll(block.scratches(3), 'gradient');
    block.restart(1);
    program.run(0);
    rows.forEach((row, i) => {
      const at = (by) => truth(PRICES.with(i, PRICES[i] + by));
      expect(block.read(row)[0]).toBeCloseTo((at(1e-6) - at(-1e-6)) / 2e-6, 4);
    });
  });
});
