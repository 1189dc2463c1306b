import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { printable } from '../../shared/report/escape.js';
import { UsageError } from '../usage-error.js';

const schemaFile = (): string => createRequire(import.meta.url).resolve('#generated/study.schema.json');

const STARTER = `# A study to start from. \`snellgrid check\` validates it, and \`snellgrid run\` prices it.
# Times are years (0.5), tenors (6M), or dates if there is a valuationDate. Rates are continuously compounded.
name: my-study
# valuationDate: 2027-01-15
tolerance: 0.5% # the wanted width of the 95% interval, relative to the price
seed: 1

model:
  type: black-scholes # or bachelier, heston, merton, stochastic-vol-rates
  rate: 5%
  # Fields of the assets take one value for all, or a list. Or replace these four with a
  # spreadsheet that has a row for each asset: "market: assets.csv" (or .xlsx).
  names: [Alpha, Beta]
  spot: [100, 95]
  volatility: [20%, 30%]
  dividend: 2%
  correlation: 0.3 # one number, a matrix, or a file such as correlation.csv

contract:
  type: put # or call; or custom, with a payoff such as "max(S[1] - S[2], 0)"
  underlying: basket # or max, min, geometric, time-average, window-max, window-range
  strike: 100
  maturity: 1Y
  exercise: bermudan # or european, american
  dates: 12 # exercise today and at the end of each of 12 equal periods; or a list of times

method: regression # or coercion, ssap, stochastic-grid, projection, irregular-grid; a list compares them
greeks: false

# Price every combination of these; \`snellgrid run --out DIR\` draws the surface.
# sweep:
#   model.volatility: [15%, 20%, 25%]
#   model.correlation: { from: 0, to: 0.5, step: 0.25 }
`;

export async function init(file: string): Promise<void> {
  const text = `# yaml-language-server: $schema=${pathToFileURL(schemaFile())}\n${STARTER}`;
  if (file === '-') return void process.stdout.write(text);
  if (/\.json$/i.test(file)) throw new UsageError(`${file} would be JSON, which has no comments; name a .yaml file`);
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, text, { flag: 'wx' });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new UsageError(
      `${file} ${code === 'EEXIST' ? 'exists already' : `cannot be written (${code})`}; name another file`,
    );
  }
  console.error(printable(`wrote ${file}; price it with: snellgrid run ${file}`));
}

export async function printSchema(): Promise<void> {
  process.stdout.write(await readFile(schemaFile()));
}
