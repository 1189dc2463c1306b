import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import type { ScenarioResult, StudyResult } from '../shared/pricing/result.js';
import type { Document } from '../shared/study/sweep.js';
import { timed } from './benchmark.js';

export interface CommandRun {
  readonly scenarios: readonly ScenarioResult[];
  /** Of the first scenario's interval. */
  readonly width: number;
  /** From starting the command to its exit. */
  readonly seconds: number;
  readonly cpuSeconds: number;
  /** Peak resident memory. */
  readonly megabytes: number;
}

const MAIN = fileURLToPath(new URL('../client/main.js', import.meta.url));
const REPORT_USAGE =
  'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))';

/** Runs `snellgrid run` in a process of its own, as a user would. */
export async function runCommand(study: Document, threads = 2, node = process.execPath): Promise<CommandRun> {
  const folder = await mkdtemp(join(tmpdir(), 'snellgrid-bench-'));
  try {
    const file = join(folder, 'study.json');
    await writeFile(file, JSON.stringify(study));
    const args = ['--import', REPORT_USAGE, MAIN, 'run', file, '--json', '--threads', String(threads)];
    const [{ stdout, stderr }, seconds] = await timed(() => promisify(execFile)(node, args, { maxBuffer: 1 << 30 }));
    const { scenarios }: StudyResult = JSON.parse(stdout);
    const usage: NodeJS.ResourceUsage = JSON.parse(stderr.trim().split('\n').at(-1) as string);
    const [low, high] = scenarios[0].interval ?? [NaN, NaN];
    const cpuSeconds = (usage.userCPUTime + usage.systemCPUTime) / 1e6;
    return { scenarios, width: high - low, seconds, cpuSeconds, megabytes: usage.maxRSS / 1024 };
  } finally {
    await rm(folder, { recursive: true });
  }
}

/** The run of median time among several, for commands so short that one run says little. */
export async function medianRun(study: Document, runs = 5): Promise<CommandRun> {
  const all: CommandRun[] = [];
  while (all.length < runs) all.push(await runCommand(study));
  return all.sort((a, b) => a.seconds - b.seconds)[runs >> 1];
}

export function describeRun({ seconds, megabytes }: CommandRun): string {
  return `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`;
}
