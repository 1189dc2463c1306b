import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { hashOf } from '../../dist/shared/shards/shard.js';
import { cacheSettings } from '../../dist/worker/reuse-disk.js';
import { withReuse } from '../../dist/worker/reuse.js';
import { inlineExecutor, priceOne } from '../support/pricing.js';

const NEVER = new AbortController().signal;
const NO_DISK = { folder: '', bytes: 0 };

let folder;
beforeEach(() => (folder = mkdtempSync(join(tmpdir(), 'snellgrid-reuse-'))));
afterEach(() => rmSync(folder, { recursive: true, force: true }));

const shardOf = (name, reusable = true) => ({ id: hashOf(Buffer.from(name)), reusable });
const answerTo = ({ id }) => Buffer.alloc(1000, id);
const fileOf = (name) => join(folder, `${shardOf(name).id}.shard`);

/** Asks for shards as a new process would, checks the answers, and gives the number that were computed. */
async function computed(names, settings = { folder, bytes: 1e6 }) {
  const execute = vi.fn(async (shard) => answerTo(shard));
  const executor = withReuse({ execute }, settings);
  for (const name of names) expect(await executor.execute(shardOf(name), NEVER)).toEqual(answerTo(shardOf(name)));
  return execute.mock.calls.length;
}

/** An executor whose shards end when the test says so. */
function manual() {
  const calls = [];
  const execute = (_, signal) => new Promise((resolve, reject) => calls.push({ signal, resolve, reject }));
  const call = (index) => vi.waitUntil(() => calls[index], { timeout: 60_000, interval: 1 });
  return { calls, call, executor: withReuse({ execute }, NO_DISK) };
}

describe('shards asked for at once', () => {
  it('are computed once, and outlast the scenario that asked first', async () => {
    const { calls, call, executor } = manual();
    const first = new AbortController();
    const [left, stayed] = [first.signal, NEVER].map((signal) => executor.execute(shardOf('a'), signal));
    const { signal, resolve } = await call(0);
    first.abort(new Error('cancelled'));
    await expect(left).rejects.toThrow('cancelled');
    expect(signal.aborted).toBe(false);
    resolve(Buffer.from('rows'));
    expect(await stayed).toEqual(Buffer.from('rows'));
    expect(calls).toHaveLength(1);
  });

  it('stop when nobody waits, and start afresh after that or after a failure', async () => {
    const { call, executor } = manual();
    const only = new AbortController();
    const abandoned = executor.execute(shardOf('a'), only.signal);
    const { signal } = await call(0);
    only.abort();
    await expect(abandoned).rejects.toThrow();
    expect(signal.aborted).toBe(true);
    const failed = executor.execute(shardOf('a'), NEVER);
    (await call(1)).reject(new Error('thread died'));
    await expect(failed).rejects.toThrow('thread died');
    const retried = executor.execute(shardOf('a'), NEVER);
    (await call(2)).resolve(Buffer.from('rows'));
    expect(await retried).toEqual(Buffer.from('rows'));
  });

  it('are not shared unless they are reusable', async () => {
    const { calls, executor } = manual();
    for (let i = 0; i < 2; i++) executor.execute(shardOf('a', false), NEVER);
    expect(calls).toHaveLength(2);
  });
});

describe('the disk cache', () => {
  it.each([
    ['a flipped bit', (entry) => entry.map((byte, i) => (i === 500 ? byte ^ 1 : byte))],
    ['a cut', (entry) => entry.subarray(0, 700)],
    ['an empty file', () => ''],
    ['another version', (entry) => Buffer.from(entry.toString('latin1').replace('shard 1', 'shard 2'), 'latin1')],
    ["another shard's entry", () => readFileSync(fileOf('b'))],
  ])('rebuilds an entry after %s', async (_, damage) => {
    expect(await computed(['a', 'b'])).toBe(2);
    writeFileSync(fileOf('a'), damage(readFileSync(fileOf('a'))));
    expect(await computed(['a', 'b'])).toBe(1);
    expect(await computed(['a', 'b'])).toBe(0);
  });

  it('stays within its limit by dropping the least recently used, and leaves other files alone', async () => {
    const settings = { folder, bytes: 3500 };
    writeFileSync(join(folder, 'notes.txt'), Buffer.alloc(9000));
    await computed(['a', 'b', 'c'], settings);
    ['a', 'b', 'c'].forEach((name, i) => utimesSync(fileOf(name), i + 1, i + 1));
    expect(await computed(['a', 'd'], settings)).toBe(1);
    expect(
      readdirSync(folder)
        .map((name) => join(folder, name))
        .sort(),
    ).toEqual([...['a', 'c', 'd'].map(fileOf), join(folder, 'notes.txt')].sort());
    await computed([...'efghijklm'], settings);
    expect(readdirSync(folder).reduce((bytes, name) => bytes + statSync(join(folder, name)).size, 0)).toBeLessThan(
      12_500,
    );
  });

  it('does no harm where it cannot write, and still reuses within a run', async () => {
    writeFileSync(join(folder, 'file'), '');
    expect(await computed(['a', 'a'], { folder: join(folder, 'file', 'cache'), bytes: 1e6 })).toBe(1);
  });

  it('is placed, sized and turned off by the environment', async () => {
    expect(cacheSettings({ XDG_CACHE_HOME: folder })).toEqual({ folder: join(folder, 'snellgrid'), bytes: 2 ** 30 });
    expect(() => cacheSettings({ SNELLGRID_CACHE_MB: 'lots' })).toThrow(/SNELLGRID_CACHE_MB is "lots"/);
    await computed(['a'], cacheSettings({ SNELLGRID_CACHE_DIR: folder, SNELLGRID_CACHE_MB: '0' }));
    expect(readdirSync(folder)).toEqual([]);
  });

  it('is filled by two processes at once, so that the next study starts at time stepping', async () => {
    const study = {
      model: { type: 'black-scholes', assets: 3, spot: 40, volatility: 0.2, rate: 0.06 },
      contract: { type: 'put', strike: 40, maturity: 1, exercise: 'bermudan', dates: 4 },
      method: { type: 'irregular-grid', points: 3000, primalPaths: 4096 },
    };
    const [file, cache] = [join(folder, 'study.json'), join(folder, 'cache')];
    writeFileSync(file, JSON.stringify(study));
    const env = { ...process.env, SNELLGRID_CACHE_DIR: cache, SNELLGRID_CACHE_MB: '' };
    const run = (threads) =>
      promisify(execFile)(process.execPath, ['dist/client/main.js', 'run', file, '--json', '--threads', threads], {
        env,
      });
    const outputs = await Promise.all(['1', '2'].map(run));

    const inner = inlineExecutor();
    const warm = await priceOne(study, withReuse(inner, { folder: cache, bytes: 1e9 }));
    expect(inner.shards.filter(({ reusable }) => reusable)).toEqual([]);
    for (const { stdout } of outputs) expect(JSON.parse(stdout).scenarios).toEqual([warm]);
  });
});
