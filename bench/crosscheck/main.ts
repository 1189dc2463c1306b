// `npm run crosscheck [-- OPTIONS]`: random studies through the library, against an independent pricer.
import { Command } from 'commander';
import { wholeNumberFrom } from '../arguments.js';
import { caseNames, drawCase, familiesMatching, type Case } from './cases.js';
import { FAMILIES } from './families/index.js';
import { GREEK_FAMILIES } from './greeks/families.js';
import { meetsGreekTargets, scoreGreeks, type GreeksOutcome } from './greeks/score.js';
import { describeGreeks, isNotable, summariseGreeks } from './greeks/summary.js';
import { priceAll, type Pricer } from './pricer.js';
import { ReferenceCache } from './reference-cache.js';
import { referenceGreeks } from './reference/greeks.js';
import { referencePrice } from './reference/index.js';
import { isFailing, meetsTargets, score, type Outcome } from './score.js';
import { describeOutcome, summarise } from './summary.js';

interface Options {
  readonly seed: number;
  readonly count?: number;
  readonly greeks?: boolean;
  readonly jobs: number;
  readonly limit: number;
  readonly family?: string[];
  readonly only?: string[];
  readonly print?: boolean;
  readonly json?: boolean;
}

const [PRICE_STUDIES, GREEK_STUDIES] = [500, 200];

const command = new Command('npm run crosscheck --')
  .description('Prices random studies, and checks their intervals against an independent pricer.')
  .option('--seed <number>', 'chooses the studies and their own seeds', wholeNumberFrom(0), 1)
  .option(
    '--count <number>',
    `the number of studies (default: ${PRICE_STUDIES}, or ${GREEK_STUDIES} for Greeks)`,
    wholeNumberFrom(1),
  )
  .option('--greeks', 'check every Greek rather than the price, on the families that begin with greeks')
  .option('--family <names...>', 'draw only from these families, or from all that begin so, such as sheet')
  .option('--only <names...>', 'just these studies, such as custom-7')
  .option('--jobs <number>', 'price this many studies at once', wholeNumberFrom(1), 1)
  .option('--limit <seconds>', 'stop a study after this long on the clock', wholeNumberFrom(1), 120)
  .option('--print', 'show every study, and not only those that miss, warn or fail')
  .option('--json', 'follow each study that is shown with its JSON, which `snellgrid run` takes')
  .parse();
const options = command.opts<Options>();

function drawCases({ seed, count, family, only, greeks }: Options): Case[] {
  const [usualCount, usualFamilies] = greeks ? [GREEK_STUDIES, GREEK_FAMILIES] : [PRICE_STUDIES, FAMILIES];
  try {
    const families = family ? [...new Set(family.flatMap(familiesMatching))] : usualFamilies;
    const cases = (only ?? caseNames(count ?? usualCount, families)).map((name) => drawCase(seed, name));
    const stray = greeks && cases.find((drawn) => !GREEK_FAMILIES.some(({ name }) => name === drawn.family));
    if (stray)
      throw new RangeError(`--greeks takes ${GREEK_FAMILIES.map(({ name }) => name).join(', ')}, not ${stray.family}`);
    return cases;
  } catch (error) {
    if (error instanceof RangeError) command.error(`error: ${error.message}`);
    throw error;
  }
}

function show(description: string, study: object, isAmiss: boolean): void {
  if (!isAmiss && !options.print && !options.only) return;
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

async function checkGreeks(drawn: Case, pricer: Pricer): Promise<GreeksOutcome> {
  const references = cache.answer(['greeks', drawn.model, drawn.contract], () => referenceGreeks(drawn));
  const study = { ...drawn.study, greeks: 'all' };
  const outcome = scoreGreeks(drawn, references, await pricer.price(study));
  show(describeGreeks(outcome), study, isNotable(outcome));
  return outcome;
}

function conclude(summary: string, isMet: boolean): void {
  console.log(`\n${summary}`);
  if (!isMet) process.exitCode = 1;
}

if (options.greeks) {
  const outcomes = await priceAll(drawCases(options), options, checkGreeks);
  conclude(summariseGreeks(outcomes), meetsGreekTargets(outcomes));
} else {
  const outcomes = await priceAll(drawCases(options), options, checkPrice);
  conclude(summarise(outcomes), meetsTargets(outcomes));
}
