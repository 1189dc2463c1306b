// The commands that need no cluster. Each loads its code only when it is run, so that all start quickly.
import { InvalidArgumentError, type Command } from 'commander';
import { MOST_THREADS } from '../threads.js';
import type { RunFlags } from './run.js';

function parseThreads(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= MOST_THREADS) return Number(text);
  throw new InvalidArgumentError(`Give a whole number from 1 to ${MOST_THREADS}.`);
}

function examples(...lines: string[]): string {
  return `\nExample${lines.length > 1 ? 's' : ''}:\n${lines.map((line) => `  snellgrid ${line}`).join('\n')}`;
}

export function addLocalCommands(program: Command): void {
  program
    .command('run')
    .description('price a study on this machine')
    .argument('<study>', 'a YAML or JSON study, a result saved by --out, or - for standard input')
    .option('--json', 'print the result as JSON')
    .option('--out <dir>', 'write the JSON, a CSV and an HTML report there, and resume an interrupted run')
    .option('--threads <count>', 'compute threads (default: one for each core)', parseThreads)
    .addHelpText('after', examples('run study.yaml', 'run study.yaml --out results --threads 4'))
    .action(async (file: string, flags: RunFlags) => (await import('./run.js')).run(file, flags));
  program
    .command('check')
    .description('validate a study, and show its scenarios and the work expected')
    .argument('<study>', 'a YAML or JSON study, or - for standard input')
    .option('--json', 'print the resolved study and every scenario as JSON')
    .addHelpText('after', examples('check study.yaml'))
    .action(async (file: string, flags: { json?: boolean }) => (await import('./check.js')).check(file, flags));
  program
    .command('init')
    .description('write a commented study to start from')
    .argument('[file]', 'a file that does not exist yet, or - for standard output', 'study.yaml')
    .addHelpText('after', examples('init put.yaml'))
    .action(async (file: string) => (await import('./init.js')).init(file));
  program
    .command('report')
    .description('draw the HTML report of a saved result again')
    .argument('<result>', 'JSON from --out or --json; the report is written beside it')
    .option('--out <dir>', 'write the JSON, a CSV and the report there instead')
    .addHelpText('after', examples('report results/result.json'))
    .action(async (file: string, flags: { out?: string }) => (await import('./report.js')).report(file, flags));
  program
    .command('schema')
    .description('print the JSON Schema of study files, for editors')
    .addHelpText('after', examples('schema > study.schema.json'))
    .action(async () => (await import('./init.js')).printSchema());
  program.addHelpText('after', examples('init study.yaml', 'run study.yaml --out results', 'run --help'));
}
