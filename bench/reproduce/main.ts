// `npm run reproduce [-- NAME...]`, where a name is a table, such as rogers-2, or a paper, such as rogers.
import { priceLocally } from '../../client/local.js';
import { distances, sideBySide } from './compare.js';
import { readTable, tableNames } from './tables.js';

const names = tableNames();
const named = (wanted: string): string[] => names.filter((name) => `${name}-`.startsWith(`${wanted}-`));
const wanted = process.argv.slice(2);
if (wanted.some((name) => named(name).length === 0)) {
  console.error(`The tables are ${names.join(', ')}.`);
  process.exit(2);
}

for (const name of wanted.length > 0 ? new Set(wanted.flatMap(named)) : names) {
  const { study, paper } = await readTable(name);
  console.log([`${name}: ${paper.title}`, paper.note?.trim(), ''].filter((line) => line !== undefined).join('\n'));
  const { scenarios, run } = await priceLocally(study);
  const errors = new Set(scenarios.flatMap(({ error }) => (error ? [`failed: ${error}`] : [])));
  const time = `${scenarios.length} scenarios in ${run.seconds.toFixed(1)} s`;
  console.log([...sideBySide(paper, scenarios), '', ...distances(paper, scenarios), ...errors, time, ''].join('\n'));
  if (errors.size > 0) process.exitCode = 1;
}
