// Real processes for tests and benchmarks.
import { execFile, spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const MAIN = `${ROOT}dist/client/main.js`;

/** The developer's own settings must not point a test at a real cluster. */
const CLEAN_ENV = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('SNELLGRID_')));

/** Asks until the answer is truthy, and gives it. The time allowed is only there to end a test that has failed. */
export async function until(ask, seconds = 90) {
  const deadline = Date.now() + 1000 * seconds;
  for (;;) {
    const answer = await ask();
    if (answer) return answer;
    if (Date.now() > deadline) throw new Error(`this never came true: ${ask}`);
    await sleep(25);
  }
}

/** Test files that run at once draw from ranges of their own, as a port is not taken until its server has started. */
const PORTS = { first: 15_000, each: 2000, ranges: 8 };
const FIRST_PORT = PORTS.first + PORTS.each * ((process.env.VITEST_POOL_ID ?? 0) % PORTS.ranges);
let lastDrawn = randomInt(PORTS.each);

/** A free port below those that the system hands out, so that it stays free while its server restarts. */
export async function freePort() {
  const port = FIRST_PORT + (++lastDrawn % PORTS.each);
  const server = createServer().listen(port, '127.0.0.1');
  const isFree = await once(server, 'listening').then(Boolean, () => false);
  await new Promise((resolve) => server.close(resolve));
  return isFree ? port : freePort();
}

/** Runs a command to its end, and gives `{code, stdout, stderr}`. */
export function runCommand(command, args, { env, ...options } = {}) {
  const settings = { env: { ...CLEAN_ENV, ...env }, maxBuffer: 1 << 28, ...options };
  return new Promise((resolve, reject) =>
    execFile(command, args, settings, (error, stdout, stderr) =>
      error?.code === 'ENOENT'
        ? reject(new Error(`${command} is not installed; .ci/run installs it`))
        : resolve({ code: error ? error.code : 0, stdout, stderr }),
    ),
  );
}

const running = new Set();
process.on('exit', () => running.forEach((child) => child.kill('SIGKILL')));

/** A process that runs beside the test. */
export class Background {
  stdout = '';
  /** Standard error, by line. */
  lines = [];
  ended = false;

  constructor(command, args, { env, ...options } = {}) {
    this.child = spawn(command, args, { env: { ...CLEAN_ENV, ...env }, stdio: ['ignore', 'pipe', 'pipe'], ...options });
    running.add(this.child);
    this.child.stdout.on('data', (chunk) => (this.stdout += chunk));
    this.child.on('error', (error) => this.lines.push(error.message));
    createInterface(this.child.stderr).on('line', (line) => this.lines.push(line));
    /** Its exit code, or the signal that ended it. */
    this.exit = new Promise((resolve) =>
      this.child.on('close', (code, signal) => {
        this.ended = running.delete(this.child);
        resolve(code ?? signal);
      }),
    );
  }

  /** The entries of its JSON log with this message. */
  logs(message) {
    return this.lines.filter((line) => line.includes(`"msg":"${message}"`)).map((line) => JSON.parse(line));
  }

  /** Waits for something that this process is to do, and fails at once if it ends instead. */
  until(ask) {
    return until(async () => {
      const [hadEnded, answer] = [this.ended, await ask()];
      if (!answer && hadEnded) throw new Error(`the process ended early:\n${this.stdout}${this.lines.join('\n')}`);
      return answer;
    });
  }

  logged(message) {
    return this.until(() => this.logs(message)[0]);
  }

  kill(signal = 'SIGKILL') {
    this.child.kill(signal);
    return this.exit;
  }
}
