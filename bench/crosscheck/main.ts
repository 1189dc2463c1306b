// `npm run crosscheck [-- OPTIONS]`: random studies through the library, against an independent pricer.
import { Command, InvalidArgumentError } from 'commander';
import { caseNames, drawCase, familyNamed, type Case } from './cases.js';
import { Pricer } from './pricer.js';
import { referencePrice } from './reference/index.js';
import { isFailing, meetsTargets, score, type Outcome } from './score.js';
import { describeOutcome, summarise } from './summary.js';

interface Options {
  readonly seed: number;
  readonly count: number;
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
  .option('--family <names...>', 'draw from these families only')
  .option('--only <names...>', 'just these studies, such as custom-7')
  .option('--limit <seconds>', 'stop a study after this long on the clock', wholeNumberFrom(1), 120)
  .option('--print', 'show every study, and not only those that miss, warn or fail')
  .option('--json', 'follow each study that is shown with its JSON, which `snellgrid run` takes')
  .parse();
const options = command.opts<Options>();

function drawCases({ seed, count, family, only }: Options): Case[] {
  try {
    return (only ?? caseNames(count, family?.map(familyNamed))).map((name) => drawCase(seed, name));
  } catch (error) {
    if (error instanceof RangeError) command.error(`error: ${error.message}`);
    throw error;
  }
}

const pricer = new Pricer(options.limit);
const outcomes: Outcome[] = [];
for (const drawn of drawCases(options)) {
  const outcome = score(drawn, referencePrice(drawn), await pricer.price(drawn.study));
  outcomes.push(outcome);
  if (options.print || options.only || outcome.miss > 0 || outcome.warnings.length > 0 || isFailing(outcome)) {
    console.log(describeOutcome(outcome));
    if (options.json) console.log(JSON.stringify(drawn.study));
  }
}
pricer.close();
console.log(`\n${summarise(outcomes)}`);
if (!meetsTargets(outcomes)) process.exitCode = 1;
