// `npm run bench [-- PART...]`
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import type { Benchmark, Report } from './benchmark.js';

const folder = new URL('parts/', import.meta.url);
const parts = readdirSync(folder).flatMap((file) => (file.endsWith('.js') ? [file.slice(0, -3)] : []));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : parts;
if (!chosen.every((name) => parts.includes(name))) {
  console.error(`The parts are ${parts.join(', ')}.`);
  process.exit(2);
}

const report: Report = {
  note: (label, figure) => console.log(`  ${label.padEnd(52)} ${figure}`),
  target: (label, figure, target, met) => report.note(label, `${figure}  (${met ? 'meets' : 'MISSES'} ${target})`),
};

console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.versions.node}`);
for (const name of chosen) {
  const benchmark: Benchmark = (await import(new URL(`${name}.js`, folder).href)).default;
  console.log(`\n${name}: ${benchmark.title}`);
  await benchmark.run(report);
}
