import { parse } from 'csv-parse/sync';
import { once } from 'node:events';
import { appendFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { showProgress } from '../../../dist/client/progress.js';
import { folderWith, MAIN, PUT, PUT_PRICE, ROOT, snellgrid, start } from '../../support/local-command.js';

const until = (condition) => vi.waitUntil(condition, { timeout: 120_000, interval: 20 });

/** Two quick scenarios, and then one that takes some seconds. */
const slowAtTheEnd = (paths) => ({ ...PUT, sweep: { 'method.primalPaths': [1000, 2000, paths] } });

test('prints a table with named Greeks for a study of spreadsheets', async () => {
  const { code, stdout, stderr } = await snellgrid(ROOT, 'run', 'examples/market-data.yaml');
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(stdout).toMatch(/^sector-basket-put: 1 scenario in/);
  expect(stdout).toMatch(/^regression +[\d.]+ +\[[\d.]+, [\d.]+\] +[\d.]+ ± [\d.]+/m);
  expect(stdout).toMatch(/^Utilities +-0\.\d+ ± /m);
});

test('--json is right, the same on any threads, and read from standard input too', async () => {
  const { stdout } = await snellgrid(folderWith({ 'put.json': PUT }), 'run', 'put.json', '--json', '--threads', '1');
  const { formatVersion, scenarios } = JSON.parse(stdout);
  expect(formatVersion).toBe(1);
  expect(Math.abs(scenarios[0].price - PUT_PRICE)).toBeLessThan(4 * scenarios[0].lower.stdError + 1e-4);
  const piped = start(process.execPath, [MAIN, 'run', '-', '--json', '--threads', '3']);
  // A method with options never looks quick, so this run does start its threads.
  piped.child.stdin.end(JSON.stringify({ method: { type: 'regression' }, ...PUT }));
  expect(JSON.parse((await piped.ended).stdout).scenarios).toEqual(scenarios);
});

test('--out writes a result that can be run again and redrawn', async () => {
  const study = {
    ...PUT,
    model: { type: 'black-scholes', market: 'a.csv', rate: '6%' },
    sweep: { 'contract.strike': [38, 40] },
  };
  const folder = folderWith({ 'put.json': study, 'a.csv': 'spot,vol\n36,20%' });
  const read = (name) => readFileSync(join(folder, 'a/b', name), 'utf8');
  expect((await snellgrid(folder, 'run', 'put.json', '--out', 'a/b')).code).toBe(0);
  expect(readdirSync(join(folder, 'a/b'))).toEqual(['report.html', 'result.csv', 'result.json']);
  const { scenarios } = JSON.parse(read('result.json'));
  expect(parse(read('result.csv'), { columns: true }).map((row) => Number(row.price))).toEqual(
    scenarios.map(({ price }) => price),
  );

  const report = read('report.html');
  expect(report).toContain('Price by contract.strike');
  for (const name of ['a.csv', 'a/b/report.html']) rmSync(join(folder, name));
  expect(JSON.parse((await snellgrid(folder, 'run', 'a/b/result.json', '--json')).stdout).scenarios).toEqual(scenarios);
  expect(await snellgrid(folder, 'report', 'a/b/result.json')).toMatchObject({ code: 0, stdout: 'a/b/report.html\n' });
  expect(read('report.html')).toBe(report);
});

test('a result that cannot be saved is still printed, and no half file is left', async () => {
  const folder = folderWith({ 'put.json': PUT, 'out/result.json/in-the-way': '' });
  const { code, stdout, stderr } = await snellgrid(folder, 'run', 'put.json', '--out', 'out', '--json');
  expect([code, JSON.parse(stdout).scenarios[0].status]).toEqual([1, 'done']);
  expect(stderr).toMatch(/result.json could not be written/);
  expect(readdirSync(join(folder, 'out'))).toEqual(['result.json', expect.stringMatching(/^unfinished-/)]);
});

test('Ctrl-C stops cleanly, and the run resumes without redoing finished scenarios', async () => {
  const folder = folderWith({ 'put.json': slowAtTheEnd(1e8), 'other.json': PUT, 'out/keep': '' });
  const journal = () =>
    readdirSync(join(folder, 'out'))
      .filter((name) => name.startsWith('unfinished-'))
      .map((name) => join(folder, 'out', name))[0];
  const { child, ended } = start(process.execPath, [MAIN, 'run', 'put.json', '--out', 'out', '--threads', '1'], folder);
  await until(() => journal() && readFileSync(journal(), 'utf8').includes('"index":1'));
  child.kill('SIGINT');
  expect(await ended).toEqual({
    code: 130,
    stdout: '',
    stderr: expect.stringMatching(/^stopped after 2 of 3 scenarios; the same command.*\n$/),
  });

  // A mark shows that the stored result is used; the open line is what a power cut leaves.
  writeFileSync(journal(), readFileSync(journal(), 'utf8').replaceAll('"direct":null', '"direct":12345'));
  appendFileSync(journal(), '\n{"formatVersion":1,"index":2,"res');
  expect((await snellgrid(folder, 'run', 'other.json', '--out', 'out', '--json')).stdout).not.toContain('12345,');
  const { code, stdout, stderr } = await snellgrid(folder, 'run', 'put.json', '--out', 'out', '--json');
  expect([code, JSON.parse(stdout).scenarios.map(({ direct }) => direct)]).toEqual([0, [12345, 12345, null]]);
  expect(stderr).toContain('resuming: 2 of 3');
  expect(journal()).toBeUndefined();
});

test('without --out, Ctrl-C prints what is finished', async () => {
  const folder = folderWith({ 'put.json': slowAtTheEnd(2e9) });
  // The bar of a terminal tells when to press it.
  const asTerminal = 'data:text/javascript,process.stderr.isTTY=true';
  const args = ['--import', asTerminal, MAIN, 'run', 'put.json', '--json', '--threads', '1'];
  const { child, output, ended } = start(process.execPath, args, folder, { TERM: 'xterm' });
  await until(() => output.stderr.includes('2/3 scenarios'));
  child.kill('SIGINT');
  const { code, stdout } = await ended;
  expect([code, JSON.parse(stdout).scenarios.map(({ status }) => status)]).toEqual([
    130,
    ['done', 'done', 'cancelled'],
  ]);
});

test('a failed scenario gives exit code 1 and leaves the others', async () => {
  const contract = { type: 'custom', maturity: 1, exercise: 'european' };
  const folder = folderWith({
    's.json': { ...PUT, contract, sweep: { 'contract.payoff': ['40 - S[1]', 'sqrt(S[1] - 36)'] } },
  });
  const { code, stdout } = await snellgrid(folder, 'run', 's.json');
  expect(code).toBe(1);
  expect(stdout).toMatch(/^1 of 2 scenarios priced[^]*regression +3\.8[^]*regression +failed[^]*\nerror: /);
});

test('large output reaches a pipe whole, and a closed pipe is no error', async () => {
  const study = { ...PUT, contract: { ...PUT.contract, maturity: 0 }, sweep: { seed: { from: 1, to: 1000, step: 1 } } };
  const folder = folderWith({ 's.json': study });
  const { stdout } = await snellgrid(folder, 'run', 's.json', '--json');
  expect(stdout.length).toBeGreaterThan(4 * 65_536);
  expect(JSON.parse(stdout).scenarios).toHaveLength(1000);
  const { child, ended } = start(process.execPath, [MAIN, 'run', 's.json', '--json'], folder);
  await once(child.stdout, 'data');
  child.stdout.destroy();
  expect(await ended).toMatchObject({ code: 0, stderr: '' });
});

test('a terminal gets a progress bar, which is cleared at the end', () => {
  const written = [];
  const terminal = { isTTY: true, columns: 80, write: (text) => written.push(text) };
  vi.spyOn(process, 'stderr', 'get').mockReturnValue(terminal);
  vi.stubEnv('TERM', 'xterm');
  vi.useFakeTimers();
  onTestFinished(() => [vi.useRealTimers(), vi.restoreAllMocks(), vi.unstubAllEnvs()]);
  const display = showProgress();
  display.update({ scenarios: { done: 5, total: 20 }, shards: { done: 9, planned: 12 } });
  vi.advanceTimersByTime(10_000);
  expect(written.at(-1)).toBe(`\r${'█'.repeat(6)}${'░'.repeat(18)} 10 s · 5/20 scenarios · about 30 s left\x1b[K`);
  display.finish();
  vi.advanceTimersByTime(1000);
  expect(written.at(-1)).toBe('\r\x1b[K');
});
