import { join } from 'node:path';
import * as library from 'snellgrid';
import { expect, test } from 'vitest';
import { folderWith, outputOf, PUT, PUT_PRICE, ROOT } from '../support/local-command.js';

const { price, StudyError } = library;
const ENDLESS = { ...PUT, method: { primalPaths: 2e9 } };

test('exports what docs/library.md promises, and no more', () => {
  expect(Object.keys(library).sort()).toEqual(['ClusterError', 'StudyError', 'connect', 'price']);
});

test('prices data or a file, and reports progress', async () => {
  const progress = [];
  const { scenarios } = await price(PUT, { threads: 1, onProgress: (step) => progress.push(step) });
  expect(scenarios[0].price).toBeCloseTo(PUT_PRICE, 1);
  expect(progress.at(-1).scenarios).toEqual({ done: 1, total: 1 });
  expect((await price(join(folderWith({ 'put.json': PUT }), 'put.json'))).scenarios).toEqual(scenarios);
});

test('rejects bad input, and opens no file that data names', async () => {
  const error = await price({ ...PUT, model: { ...PUT.model, market: 'assets.csv' } }, { threads: 1 }).catch((e) => e);
  expect(error).toBeInstanceOf(StudyError);
  expect(error.issues).toEqual([{ path: ['model', 'market'], message: expect.stringContaining('names a file') }]);
  await expect(price(PUT, { threads: 0 })).rejects.toThrow(RangeError);
  await expect(price(PUT, { thread: 2 })).rejects.toThrow(/"thread" is not an option/);
});

test('stops with the reason of its signal, or the error of its callback', async () => {
  const reason = new Error('enough');
  const stop = new AbortController();
  await expect(price(ENDLESS, { threads: 1, signal: stop.signal, onProgress: () => stop.abort(reason) })).rejects.toBe(
    reason,
  );
  await expect(price(PUT, { signal: stop.signal })).rejects.toBe(reason);
  const onProgress = () => {
    throw reason;
  };
  await expect(price(ENDLESS, { threads: 1, onProgress })).rejects.toBe(reason);
});

test('importing it loads no other package', async () => {
  const refusePackages = `export function resolve(name, context, next) {
    if (/^(?!node:|snellgrid$)[@a-z]/.test(name)) throw new Error('loads ' + name);
    return next(name, context);
  }`;
  const script = `import { register } from 'node:module';
    register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(refusePackages)}`)});
    console.log(typeof (await import('snellgrid')).price);`;
  expect(await outputOf(process.execPath, ['--input-type=module', '-e', script], ROOT)).toBe('function\n');
});
