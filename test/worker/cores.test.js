import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { cpuLimit, defaultThreads } from '../../dist/worker/cores.js';

const V1 = { 'cpu/cpu.cfs_period_us': '100000\n' };

test.each([
  ['a container under version 2', '0::/\n', { 'cpu.max': '150000 100000\n' }, 1.5],
  ['no limit under version 2', '0::/\n', { 'cpu.max': 'max 100000\n' }, Infinity],
  [
    'a limit on a group above',
    '0::/pod/box\n',
    { 'pod/cpu.max': '50000 100000', 'pod/box/cpu.max': '400000 100000' },
    0.5,
  ],
  [
    'a container under version 1',
    '4:memory:/x\n3:cpu,cpuacct:/docker/abc\n',
    { ...V1, 'cpu/cpu.cfs_quota_us': '100000\n' },
    1,
  ],
  ['no limit under version 1', '3:cpu:/\n', { ...V1, 'cpu/cpu.cfs_quota_us': '-1\n' }, Infinity],
  ['no control groups', '', {}, Infinity],
])('the default threads follow %s', (_, membership, groups, limit) => {
  const root = mkdtempSync(join(tmpdir(), 'snellgrid-cgroup-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const files = Object.entries(groups).map(([name, text]) => [`sys/fs/cgroup/${name}`, text]);
  for (const [name, text] of [['proc/self/cgroup', membership], ...files]) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  expect(cpuLimit(root)).toBe(limit);
  expect(defaultThreads(root)).toBe(Math.min(Math.ceil(limit), availableParallelism()));
});
