import { afterAll, describe, expect, it } from 'vitest';
import { caseNames, drawCase, familiesMatching } from '../../../dist/bench/crosscheck/cases.js';
import { FAMILIES } from '../../../dist/bench/crosscheck/families/index.js';
import { GREEK_FAMILIES } from '../../../dist/bench/crosscheck/greeks/families.js';
import { Pricer } from '../../../dist/bench/crosscheck/pricer.js';
import { referencePrice } from '../../../dist/bench/crosscheck/reference/index.js';
import { meetsTargets, MOST_MISS, score } from '../../../dist/bench/crosscheck/score.js';
import { MOST_REFERENCE_ERROR, summarise } from '../../../dist/bench/crosscheck/summary.js';

const SEED = 1;

/** How many of a family's studies are looked through for a cheap one. */
const CANDIDATES = 6;

/** The first with the fewest assets. It is chosen by its size, and never by its result. */
function cheapStudyOf(family) {
  const studies = caseNames(CANDIDATES, [family]).map((name) => drawCase(SEED, name));
  return studies.toSorted((a, b) => a.model.spot.length - b.model.spot.length)[0].name;
}

/** The lattice for three assets, or for two that jump, is slow to state its error, so its coarsest grids serve, which are good to about 0.2%. */
function quickReference(drawn) {
  if (!['american-triple', 'american-jumping-ridge'].includes(drawn.family)) return referencePrice(drawn);
  const { value } = referencePrice(drawn, { grid: 0 });
  return { value, error: 0.002 * value };
}

describe('a cheap study of each family', () => {
  const pricer = new Pricer(150);
  afterAll(() => pricer.close());

  // Twice the default tolerance takes about a quarter of the work.
  it.each(FAMILIES.map(cheapStudyOf))('%s holds the reference, or nearly', async (name) => {
    const drawn = drawCase(SEED, name);
    const outcome = score(drawn, quickReference(drawn), await pricer.price({ ...drawn.study, tolerance: 0.01 }));
    expect(outcome.failure).toBeUndefined();
    expect(outcome.miss).toBeLessThanOrEqual(MOST_MISS);
  });

  it('is followed by a refusal, which is reported as a failure', async () => {
    expect((await pricer.price({})).failure).toMatch(/model/);
  });
});

// The product's prices check the other families' references.
it('knows the price of a study from every family of Greeks', () => {
  for (const family of GREEK_FAMILIES) {
    const drawn = drawCase(SEED, cheapStudyOf(family));
    const { reference, size } = score(drawn, referencePrice(drawn), { warnings: [] });
    expect(reference.error, drawn.name).toBeLessThanOrEqual(MOST_REFERENCE_ERROR * size);
  }
});

it('stops a study at its limit', async () => {
  const endless = { ...drawCase(SEED, 'built-in-1').study, method: { type: 'regression', primalPaths: 2e9 } };
  expect((await new Pricer(0.1).price(endless)).failure).toBe('stopped after 0.1 s');
});

it('draws the same study from the same name and seed, and gives each a seed of its own', () => {
  const studies = caseNames(100).map((name) => drawCase(SEED, name).study);
  expect(drawCase(SEED, studies[40].name).study).toEqual(studies[40]);
  expect(drawCase(SEED + 1, studies[40].name).study).not.toEqual(studies[40]);
  expect(new Set(studies.map(({ seed }) => seed)).size).toBe(100);
});

it('takes a family by its name, or several by the start of theirs', () => {
  const names = (prefix) => familiesMatching(prefix).map(({ name }) => name);
  expect(names('average')).toEqual(['average']);
  expect(names('sheet-sw')).toEqual(['sheet-swing', 'sheet-swap']);
  expect(names('greeks')).toHaveLength(GREEK_FAMILIES.length);
  expect(() => names('swing')).toThrow(/"swing" is not a family/);
});

describe('scoring', () => {
  const outcome = (value, priced, notional = 100) =>
    score(
      { name: 'made-up-1', family: 'made-up', notional },
      { value, error: 0.01 },
      { interval: [10, 11], warnings: [], seconds: 1, ...priced },
    );
  const holding = Array(19).fill(outcome(10.5));

  it("measures a miss in widths, beyond the reference's error", () => {
    expect(outcome(11.005).miss).toBe(0);
    expect(outcome(9.74).miss).toBeCloseTo(0.25);
    expect(summarise([...holding, outcome(13.01)])).toMatch(/all +20 +95\.0% +2\.00/);
  });

  it('sizes a price that is negative or near zero by its magnitude or its absolute tolerance', () => {
    const sized = (value, absoluteTolerance) =>
      score({ notional: 100, absoluteTolerance }, { value, error: 0 }, { interval: [-0.1, 0.1], warnings: [] });
    expect(sized(-30)).toMatchObject({ size: 30, isFarOut: false });
    expect(sized(0.15, 0.2)).toMatchObject({ size: 40, isFarOut: false, miss: expect.closeTo(0.25) });
    expect(sized(0.15).isFarOut).toBe(true);
  });

  it.each([
    ['one small miss', [outcome(11.2)], true],
    ['too many small misses', [outcome(11.2), outcome(9.8)], false],
    ['one large miss', [outcome(11.6)], false],
    ['a failure', [outcome(10.5, { interval: undefined, failure: 'stopped' })], false],
    ['a slow study', [outcome(10.5, { seconds: 11 })], false],
    ['a slow study far out of the money', [outcome(10.5, { seconds: 11 }, 1e6)], true],
  ])('judges a run with %s', (_, others, isMet) => {
    expect(meetsTargets([...holding, ...others])).toBe(isMet);
  });
});
