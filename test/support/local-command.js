// Runs the command as a user does, on files in folders that are removed after each test.
import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { MAIN, ROOT } from './processes.js';

export { MAIN, ROOT };

/** A European put that prices in a moment. Black and Scholes give 3.8443. */
export const PUT = {
  model: { type: 'black-scholes', spot: 36, volatility: 0.2, rate: 0.06 },
  contract: { type: 'put', strike: 40, maturity: 1, exercise: 'european' },
};
export const PUT_PRICE = 3.8443;

/** A new folder with the given files: text, bytes, or data to write as JSON. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'snellgrid-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(
      join(folder, name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    );
  }
  return folder;
}

/** Without the developer's settings, and without npm's own variables, which would make a nested npm act on this project. */
const USER_ENVIRONMENT = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^SNELLGRID_|^npm_(?!config_(registry|userconfig|cache)$)/.test(name),
  ),
);

/** Starts a program. `ended` gives its exit code and output. */
export function start(program, args, cwd, env = {}) {
  const child = spawn(program, args, { cwd, env: { ...USER_ENVIRONMENT, ...env } });
  onTestFinished(() => child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const name of Object.keys(output)) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  const ended = new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (code) => resolve({ code, ...output }));
  });
  return { child, output, ended };
}

export function snellgrid(cwd, ...args) {
  return start(process.execPath, [MAIN, ...args], cwd).ended;
}

/** The standard output of a program that must succeed. */
export async function outputOf(program, args, cwd, env) {
  const { code, stdout, stderr } = await start(program, args, cwd, env).ended;
  if (code !== 0) throw new Error(`${program} ${args.join(' ')} ended with ${code}:\n${stderr}`);
  return stdout;
}
