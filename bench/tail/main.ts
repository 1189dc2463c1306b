// `npm run slow-tail [-- OPTIONS]`: how long a desk's trades take under each model, and which miss the tolerance.
import { Command } from 'commander';
import { wholeNumberFrom } from '../arguments.js';
import { priceAll, type Priced } from '../crosscheck/pricer.js';
import { percent, quantile, row } from '../crosscheck/summary.js';
import { drawStudies, type TailStudy } from './studies.js';

interface Options {
  readonly seed: number;
  readonly rounds: number;
  readonly jobs: number;
  readonly limit: number;
  readonly only?: string[];
  readonly json?: boolean;
}

type Outcome = TailStudy & Priced;

/** A study that takes longer is shown, in CPU seconds. */
const SLOW = 5;

const command = new Command('npm run slow-tail --')
  .description('Prices random trades of many kinds under each model, on one thread at the default tolerance.')
  .option('--seed <number>', 'chooses the studies', wholeNumberFrom(0), 1)
  .option('--rounds <number>', 'studies of each trade under each model', wholeNumberFrom(1), 1)
  .option('--only <names...>', 'these groups, or studies whose names begin so, such as notes or cliquet/heston')
  .option('--jobs <number>', 'price this many studies at once', wholeNumberFrom(1), 1)
  .option('--limit <seconds>', 'stop a study after this long on the clock', wholeNumberFrom(1), 15)
  .option('--json', 'follow each study that is shown with its JSON, which `snellgrid run` takes')
  .parse();
const { seed, rounds, only, json, ...pace } = command.opts<Options>();

function show({ name, study, seconds, interval, failure, warnings }: Outcome): void {
  const [low, high] = interval ?? [NaN, NaN];
  const verdict = failure ?? `${percent((2 * (high - low)) / Math.abs(high + low), 2)} wide`;
  console.log(`${name.padEnd(42)} ${seconds.toFixed(1).padStart(5)} s  ${verdict}`);
  for (const warning of warnings) console.log(`    warning: ${warning}`);
  if (json) console.log(JSON.stringify(study));
}

function rowOf(name: string, outcomes: readonly Outcome[]): string {
  const seconds = outcomes.map((outcome) => outcome.seconds);
  return row(name, [
    outcomes.length,
    ...[0.5, 0.95].map((share) => quantile(seconds, share).toFixed(1)),
    outcomes.filter(({ failure }) => failure).length,
    outcomes.filter(({ warnings }) => warnings.length > 0).length,
  ]);
}

function rowsBy(key: 'group' | 'model', outcomes: readonly Outcome[]): string[] {
  return [...new Set(outcomes.map((outcome) => outcome[key]))].map((name) =>
    rowOf(
      name,
      outcomes.filter((outcome) => outcome[key] === name),
    ),
  );
}

const studies = drawStudies(seed, rounds).filter(
  ({ name, group }) => only?.some((wanted) => group === wanted || name.startsWith(wanted)) ?? true,
);
if (studies.length === 0) command.error(`error: --only ${only?.join(' ')} names no group and begins no study's name`);

const outcomes = await priceAll(studies, pace, async (drawn, pricer): Promise<Outcome> => {
  const outcome = { ...drawn, ...(await pricer.price(drawn.study)) };
  if (outcome.failure || outcome.warnings.length > 0 || outcome.seconds > SLOW) show(outcome);
  return outcome;
});
const heading = row('', ['studies', 'median s', '95% s', 'unfinished', 'warned']);
console.log(
  ['', heading, ...rowsBy('group', outcomes), ...rowsBy('model', outcomes), rowOf('all', outcomes)].join('\n'),
);
