// The studies of a cross-check. Each is named after its family and its number there, as in `custom-7`, and depends
// only on that name and the seed.
import type { Drawn, Family } from './families/family.js';
import { FAMILIES } from './families/index.js';
import { GREEK_FAMILIES } from './greeks/families.js';
import { Random } from './random.js';
import { print } from './reference/formula.js';
import type { Terms } from './reference/terms.js';
import { printSheet } from './sheets.js';

const MOST_SEED = 1e9;
const ALL_FAMILIES = [...FAMILIES, ...GREEK_FAMILIES];

export interface Case extends Drawn {
  readonly name: string;
  readonly family: string;
  /** What the product is given. */
  readonly study: object;
}

function printContract(contract: Terms['contract']): object {
  if (contract.type === 'term-sheet') return printSheet(contract);
  return contract.type === 'custom' ? { ...contract, payoff: print(contract.payoff) } : contract;
}

/** The terms as a study for the product. */
export function studyOf({ model, contract, absoluteTolerance }: Terms, seed: number): object {
  // Forwards take the place of dividends.
  const fields = Object.entries(model).filter(([field]) => field !== 'dividend' || !('forwards' in model));
  return {
    seed,
    model: Object.fromEntries(fields),
    contract: printContract(contract),
    ...(absoluteTolerance && { absoluteTolerance }),
  };
}

/** The family of this name, or else all whose names begin so. */
export function familiesMatching(prefix: string): Family[] {
  const matching = ALL_FAMILIES.filter(({ name }) => name.startsWith(prefix));
  return matching.length === 0 || matching.some(({ name }) => name === prefix) ? [familyNamed(prefix)] : matching;
}

export function familyNamed(name: string): Family {
  const family = ALL_FAMILIES.find((candidate) => candidate.name === name);
  if (family) return family;
  throw new RangeError(`"${name}" is not a family; use ${ALL_FAMILIES.map((known) => known.name).join(', ')}`);
}

export function drawCase(seed: number, name: string): Case {
  const [, family] = /^(.+)-[1-9]\d*$/.exec(name) ?? [];
  if (!family) throw new RangeError(`"${name}" is not a study's name, such as custom-7`);
  const random = new Random(`${seed}/${name}`);
  const drawn = familyNamed(family).draw(random);
  return { ...drawn, name, family, study: { name, ...studyOf(drawn, random.integer(1, MOST_SEED)) } };
}

/** The first `count` names, from the families in turn. */
export function caseNames(count: number, families: readonly Family[] = FAMILIES): string[] {
  const names = [];
  for (let round = 0; names.length < count; round++) {
    for (const { name, turns } of families) {
      for (let turn = 1; turn <= turns; turn++) names.push(`${name}-${round * turns + turn}`);
    }
  }
  return names.slice(0, count);
}
