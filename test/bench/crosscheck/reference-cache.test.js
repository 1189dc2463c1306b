import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { ReferenceCache } from '../../../dist/bench/crosscheck/reference-cache.js';

it('computes each answer once, from one run to the next', () => {
  const folder = mkdtempSync(join(tmpdir(), 'snellgrid-references-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  let computed = 0;
  const answers = [100, 101, 100].map((spot) => new ReferenceCache(folder).answer({ spot }, () => ++computed));
  expect(answers).toEqual([1, 2, 1]);
});
