import { appendFileSync, cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { engineHash } from '../../.build/engine.mjs';
import { ENGINE } from '../../dist/generated/version.js';
import { ROOT } from '../support/processes.js';

const root = mkdtempSync(join(tmpdir(), 'snellgrid-engine-'));
for (const name of ['shared', 'proto', 'dist/generated', 'package.json', 'package-lock.json', 'tsconfig.json'])
  cpSync(join(ROOT, name), join(root, name), { recursive: true });
symlinkSync(join(ROOT, 'node_modules'), join(root, 'node_modules'));
afterAll(() => rmSync(root, { recursive: true }));

const append = (text) => (path) => appendFileSync(path, text);
const upgrade = (name) => (path) => {
  const lock = JSON.parse(readFileSync(path, 'utf8'));
  lock.packages[`node_modules/${name}`].version = '99.0.0';
  writeFileSync(path, JSON.stringify(lock));
};

test.each([
  ["a report's style", false, 'shared/report/style.ts', append('console.log(1);')],
  ['a comment', false, 'shared/shards/split.ts', append('// More words.\n')],
  ["the coordinator's messages", false, 'proto/snellgrid/v1/coordinator.proto', append('message More {}')],
  ['the Redis client', false, 'package-lock.json', upgrade('ioredis')],
  ['code that prices', true, 'shared/shards/split.ts', append('console.log(1);')],
  ["a shard's messages", true, 'proto/snellgrid/v1/common.proto', append('message More {}')],
  ['a compiled kernel', true, 'dist/generated/paths.wasm', append('\0')],
  ['the compiler', true, 'package-lock.json', upgrade('assemblyscript')],
  ['ml-matrix', true, 'package-lock.json', upgrade('ml-matrix')],
])('whether %s changes the engine version: %s', async (_, changes, file, change) => {
  change(join(root, file));
  const hash = await engineHash(root).finally(() => cpSync(join(ROOT, file), join(root, file)));
  expect(hash !== ENGINE.split('+')[1]).toBe(changes);
});
