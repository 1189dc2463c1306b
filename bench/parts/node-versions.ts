import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readStudy } from '../../client/read-study.js';
import type { Benchmark } from '../benchmark.js';
import { runCommand } from '../command.js';

const EXAMPLES = fileURLToPath(new URL('../../../examples', import.meta.url));

/** The oldest supported Node and a recent one, from the npm package `node`, which carries the binary. */
const MAJORS = [20, 24];

export default {
  title: 'the same bits on another version of Node, for every example',
  async run(report) {
    const major = MAJORS.findLast((own) => own !== parseInt(process.versions.node));
    const folder = mkdtempSync(join(tmpdir(), 'snellgrid-node-'));
    // Each version must solve its own linear programs.
    const { SNELLGRID_CACHE_MB: cache = '1024' } = process.env;
    process.env.SNELLGRID_CACHE_MB = '0';
    try {
      execFileSync('npm', ['install', '--prefix', folder, `node@${major}`], { stdio: 'ignore' });
      const other = join(folder, 'node_modules/node/bin/node');
      const files = readdirSync(EXAMPLES).filter((file) => file.endsWith('.yaml'));
      const differing: string[] = [];
      for (const file of files) {
        const { document } = await readStudy(join(EXAMPLES, file));
        const [here, there] = [await runCommand(document), await runCommand(document, 2, other)];
        if (JSON.stringify(here.scenarios) !== JSON.stringify(there.scenarios)) differing.push(file);
      }
      const version = execFileSync(other, ['--version'], { encoding: 'utf8' }).trim();
      const figure = `${files.length - differing.length} of ${files.length} identical ${differing.join(' ')}`;
      report.target(`${process.version} and ${version}`, figure.trim(), 'all', differing.length === 0);
    } finally {
      process.env.SNELLGRID_CACHE_MB = cache;
      rmSync(folder, { recursive: true });
    }
  },
} satisfies Benchmark;
