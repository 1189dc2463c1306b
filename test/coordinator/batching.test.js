import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Batching } from '../../dist/coordinator/batching.js';
import { Pace } from '../../dist/coordinator/pace.js';

const NOTHING_OUT = { batches: 0, batched: 0, leads: 0 };

/** Has seen scenarios of so many seconds, of which a share were split. */
function after(seconds, split = 0) {
  const batching = new Batching(10);
  batching.observe({ ended: 0, threadSeconds: 0, lately: { batches: 0, split: 0 } });
  batching.observe({ ended: 100, threadSeconds: 100 * seconds, lately: { batches: 10, split: 10 * split } });
  return batching;
}

test('every thread gets work while there is any, and no scenario is planned twice', () =>
  fc.assert(
    fc.property(
      fc.nat(100_000),
      fc.nat(2000),
      fc.double({ min: 1e-4, max: 1e3, noNaN: true }),
      (left, threads, seconds) => {
        const plans = after(seconds).plan(left, threads, NOTHING_OUT);
        expect(plans.length).toBeGreaterThanOrEqual(Math.min(left, Math.max(threads, 1)));
        expect(plans.reduce((sum, { size }) => sum + size, 0)).toBeLessThanOrEqual(left);
      },
    ),
    { seed: 1 },
  ));

test('scenarios are split early only where threads would idle, or where they are known to be large', () => {
  const limits = (batching, left) => batching.plan(left, 4, NOTHING_OUT).map(({ splitAfter }) => splitAfter);
  expect(limits(after(3), 8)).toEqual([10, 10, 10, 10, 0.5, 0.5, 0.5, 0.5]);
  expect(new Set(limits(after(30), 1000))).toEqual(new Set([0.5]));
  expect(
    after(0.01, 1)
      .plan(1000, 4, NOTHING_OUT)
      .map(({ size }) => size),
  ).toEqual(Array(12).fill(1));
});

test('the time left follows the recent pace, and leaves out time without workers', () => {
  const pace = new Pace(1000);
  const observe = (at, ended, threads = 1) =>
    pace.observe({ ended, shards: { done: 0, planned: 0 }, out: NOTHING_OUT }, threads, at);
  for (const at of [0, 500]) observe(at, 0, 0);
  expect(pace.secondsLeft).toBeUndefined();
  observe(510, 10);
  expect(pace.secondsLeft).toBe(990);
  for (let i = 1; i <= 10; i++) observe(510 + 10 * i, 10 + 50 * i);
  expect(pace.secondsLeft).toBe(98);
});

test("a lone scenario's time left is that of the shards planned so far", () => {
  const pace = new Pace(1);
  for (const done of [0, 20]) pace.observe({ ended: 0, shards: { done, planned: 60 }, out: { leads: 1 } }, 1, done / 2);
  expect(pace.secondsLeft).toBe(20);
});
