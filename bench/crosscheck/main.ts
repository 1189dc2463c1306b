// `npm run crosscheck [-- OPTIONS]`: random studies through the library, against an independent pricer.
import { Command, InvalidArgumentError } from 'commander';
import { caseNames, drawCase, familiesMatching, type Case } from './cases.js';
import { Pricer } from './pricer.js';
import { ReferenceCache } from './reference-cache.js';
import { referencePrice } from './reference/index.js';
import { isFailing, meetsTargets, score, type Outcome } from './score.js';
import { describeOutcome, summarise } from './summary.js';

interface Options {
  readonly seed: number;
  readonly count: number;
  readonly jobs: number;
  readonly limit: number;
  readonly family?: string[];
  readonly only?: string[];
  readonly print?: boolean;
  readonly json?: boolean;
}

function wholeNumberFrom(least: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Give a whole number, at least ${least}.`);
  };
}

const command = new Command('npm run crosscheck --')
  .description('Prices random studies, and checks their intervals against an independent pricer.')
  .option('--seed <number>', 'chooses the studies and their own seeds', wholeNumberFrom(0), 1)
  .option('--count <number>', 'the number of studies', wholeNumberFrom(1), 500)
  .option('--family <names...>', 'draw only from these families, or from all that begin so, such as sheet')
  .option('--only <names...>', 'just these studies, such as custom-7')
  .option('--jobs <number>', 'price this many studies at once', wholeNumberFrom(1), 1)
  .option('--limit <seconds>', 'stop a study after this long on the clock', wholeNumberFrom(1), 120)
  .option('--print', 'show every study, and not only those that miss, warn or fail')
  .option('--json', 'follow each study that is shown with its JSON, which `snellgrid run` takes')
  .parse();
const options = command.opts<Options>();

function drawCases({ seed, count, family, only }: Options): Case[] {
  try {
    return (only ?? caseNames(count, family && [...new Set(family.flatMap(familiesMatching))])).map((name) =>
      drawCase(seed, name),
    );
  } catch (error) {
    if (error instanceof RangeError) command.error(`error: ${error.message}`);
    throw error;
  }
}

/** Checks the cases on `--jobs` pricers, and gives the outcomes in the cases' order. */
async function checkAll<T>(cases: readonly Case[], check: (drawn: Case, pricer: Pricer) => Promise<T>): Promise<T[]> {
  const outcomes: T[] = [];
  const waiting = cases.entries();
  const work = async (): Promise<void> => {
    const pricer = new Pricer(options.limit);
    for (const [index, drawn] of waiting) outcomes[index] = await check(drawn, pricer);
    pricer.close();
  };
  await Promise.all(Array.from({ length: options.jobs }, work));
  return outcomes;
}

function show(description: string, study: object, isNotable: boolean): void {
  if (!isNotable && !options.print && !options.only) return;
  console.log(description);
  if (options.json) console.log(JSON.stringify(study));
}

const cache = new ReferenceCache();

async function checkPrice(drawn: Case, pricer: Pricer): Promise<Outcome> {
  const { model, contract, absoluteTolerance } = drawn;
  const reference = cache.answer(['price', model, contract, absoluteTolerance], () => referencePrice(drawn));
  const outcome = score(drawn, reference, await pricer.price(drawn.study));
  show(describeOutcome(outcome), drawn.study, outcome.miss > 0 || outcome.warnings.length > 0 || isFailing(outcome));
  return outcome;
}

const outcomes = await checkAll(drawCases(options), checkPrice);
console.log(`\n${summarise(outcomes)}`);
if (!meetsTargets(outcomes)) process.exitCode = 1;
