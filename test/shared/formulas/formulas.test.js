import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Block } from '../../../dist/shared/formulas/block.js';
import { FormulaError, parse } from '../../../dist/shared/formulas/parse.js';
import { Program } from '../../../dist/shared/formulas/program.js';
import { arena } from '../../../dist/shared/kernels/paths.js';

/** Runs a formula on paths given as lists of prices, with t = 0.5 at the step used. */
function compute(text, paths) {
  return arena.scope(() => {
    const block = new Block(64);
    block.count = paths.length;
    const S = block.states(paths[0].length);
    S.forEach((row, asset) => block.read(row).set(paths.map((prices) => prices[asset])));
    const program = new Program(block);
    const row = program.with({ S, t: (step) => step / 4 }).keep(text);
    program.run(2);
    return Array.from(block.read(row));
  });
}

/** Formulas with their plain evaluators. Inputs are small multiples of ¼, so float32 is exact until a division. */
const formulas = fc.letrec((tie) => {
  const node = (text, evaluate) => ({ text, evaluate });
  const binary = (symbol, act) =>
    fc
      .tuple(tie('any'), tie('any'))
      .map(([a, b]) => node(`(${a.text} ${symbol} ${b.text})`, (S) => act(a.evaluate(S), b.evaluate(S))));
  const call = (name, count, act) =>
    fc
      .array(tie('any'), { minLength: count, maxLength: count })
      .map((parts) =>
        node(`${name}(${parts.map(({ text }) => text).join(', ')})`, (S) =>
          act(...parts.map(({ evaluate }) => evaluate(S))),
        ),
      );
  const total = (values) => values.reduce((a, b) => a + b);
  return {
    leaf: fc.oneof(
      fc.integer({ min: 0, max: 8 }).map((n) => node(String(n / 4), () => n / 4)),
      fc.integer({ min: 1, max: 4 }).map((i) => node(`S[${i}]`, (S) => S[i - 1])),
      fc.integer({ min: 1, max: 4 }).map((k) => node(`largest(S, ${k})`, (S) => S.toSorted((a, b) => b - a)[k - 1])),
      fc.constantFrom(
        node('t', () => 0.5),
        node('max(S)', (S) => Math.max(...S)),
        node('mean(S)', (S) => total(S) / 4),
        node('sum(S > 1)', (S) => total(S.map((x) => +(x > 1)))),
      ),
    ),
    any: fc.oneof(
      { maxDepth: 3, depthSize: 'medium' },
      tie('leaf'),
      binary('+', (a, b) => a + b),
      binary('-', (a, b) => a - b),
      binary('*', (a, b) => a * b),
      binary('<', (a, b) => +(a < b)),
      binary('>=', (a, b) => +(a >= b)),
      binary('==', (a, b) => +(a === b)),
      binary('!=', (a, b) => +(a !== b)),
      call('-', 1, (a) => -a),
      call('abs', 1, Math.abs),
      call('max', 2, Math.max),
      call('min', 3, Math.min),
      call('if', 3, (a, b, c) => (a ? b : c)),
      tie('any').map((a) =>
        node(`min(abs(S - ${a.text}))`, (S) => Math.min(...S.map((x) => Math.abs(x - a.evaluate(S))))),
      ),
    ),
  };
}).any;

describe('the compiler', () => {
  it('agrees with a plain evaluator', () => {
    const prices = fc.array(
      fc.integer({ min: 1, max: 8 }).map((n) => n / 4),
      { minLength: 4, maxLength: 4 },
    );
    const property = fc.property(
      formulas,
      fc.array(prices, { minLength: 1, maxLength: 37 }),
      ({ text, evaluate }, paths) => {
        compute(text, paths).forEach((value, path) => expect(value).toBeCloseTo(evaluate(paths[path]), 3));
      },
    );
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });

  it.each([
    ['a + b', (a, b) => a + b],
    ['a - b', (a, b) => a - b],
    ['a * b', (a, b) => a * b],
    ['a / b', (a, b) => a / b],
    ['min(a, b)', (a, b) => Math.min(a, b)],
    ['max(a, b)', (a, b) => Math.max(a, b)],
    ['a < b', (a, b) => +(a < b)],
    ['a <= b', (a, b) => +(a <= b)],
    ['a == b', (a, b) => +(a === b)],
    ['a != b', (a, b) => +(a !== b)],
    ['a * b + c', (a, b, c) => a * b + c],
    ['if(a, b, c)', (a, b, c) => (a ? b : c)],
  ])('computes %s whichever operands all paths share', (text, exact) => {
    const paths = Array.from({ length: 37 }, (_, path) => [(path % 5) / 2, 2 ** ((path % 4) - 2), path]);
    const operands = [0, 1, 2].map((asset) => [
      [`S[${asset + 1}]`, (prices) => prices[asset]],
      [`(t * ${2 ** asset})`, () => 2 ** asset / 2],
    ]);
    const [first, second, third] = operands;
    for (const chosen of first.flatMap((a) => second.flatMap((b) => third.map((c) => [a, b, c])))) {
      const formula = text.replace(/\b[abc]\b/g, (name) => chosen['abc'.indexOf(name)][0]);
      const expected = paths.map((prices) => exact(...chosen.map(([, valueOn]) => valueOn(prices))));
      expect(compute(formula, paths), formula).toEqual(expected);
    }
  });

  it.each([
    ['exp(log(S[1]) / 2)', Math.sqrt],
    ['sqrt(S[1])', Math.sqrt],
    ['S[1] ^ 0.3', (x) => x ** 0.3],
    ['(-S[1]) ^ -3', (x) => -(x ** -3)],
    ['1 / S[1] / 2', (x) => 0.5 / x],
    ['-S[1] ^ 2 * 3', (x) => -3 * x * x],
  ])('computes %s to float32 accuracy', (text, exact) => {
    const inputs = [1e-6, 0.03, 0.9999, 1, 1.4142, 77, 1e9].map(Math.fround);
    compute(
      text,
      inputs.map((x) => [x]),
    ).forEach((value, i) => expect(Math.abs(value / exact(inputs[i]) - 1)).toBeLessThan(2e-6));
  });

  it('never hides a NaN, except in the branch not taken', () => {
    for (const text of [
      'max(log(-S[1]), 0)',
      'min(0, sqrt(-S[1]))',
      'log(-S[1]) < 1',
      'if(log(-S[1]), 1, 2)',
      'exp(log(-S[1]))',
      '0 * log(-S[1])',
    ]) {
      expect(compute(text, [[2]]), text).toEqual([NaN]);
    }
    expect(compute('if(S[1] > 0, 1, log(-S[1]))', [[2]])).toEqual([1]);
    expect(compute('log(S[1] - 2)', [[2]])).toEqual([-Infinity]);
    expect(compute('exp(100 * S[1])', [[2], [-2]])).toEqual([Infinity, 0]);
  });
});

describe('the parser', () => {
  it('parses random text or points into it', () => {
    const pieces = fc.constantFrom(
      ...'()[],+-*/^<>=!. 01e',
      'S',
      't',
      'max',
      'if',
      '__proto__',
      '\n',
      'é',
      '😀',
      '1e999',
    );
    const property = fc.property(
      fc.oneof(
        fc.array(pieces).map((parts) => parts.join('')),
        fc.string({ unit: 'binary' }),
      ),
      (text) => {
        try {
          expect(compute(text, [[1, 2]])).toHaveLength(1);
        } catch (error) {
          expect(error).toBeInstanceOf(FormulaError);
          expect(error.column).toBeGreaterThanOrEqual(1);
          expect(error.column).toBeLessThanOrEqual(text.length + 1);
        }
      },
    );
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });

  it('limits length and nesting', () => {
    expect(() => parse('1+'.repeat(3000) + '1')).toThrow(/longer than/);
    expect(() => parse('('.repeat(1000) + '1' + ')'.repeat(1000))).toThrow(/nested/);
    expect(() => parse('-'.repeat(1000) + '1')).toThrow(/nested/);
    expect(compute('t+'.repeat(1999) + 't', [[1]])).toEqual([1000]);
  });
});
