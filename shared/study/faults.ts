// Finds the faults that an earlier one hides, so that a user sees them all at once.
import { contractSchema, resolveContract } from '../contracts/index.js';
import { StudyError, type StudyIssue } from '../errors.js';
import { LIMITS } from '../fields/limits.js';
import { resolveCorrelation } from '../market/correlation.js';
import { countAssets, marketFields } from '../market/fields.js';
import { modelSchema, resolveModel } from '../models/index.js';
import { isDocument, valueAt, type Document } from './document.js';
import { MOST_ISSUES } from './explain.js';
import { offerRepair } from './repair.js';

/** What `work` gives, or nothing if it is refused; its issues then join `issues`. */
export function attempt<T>(issues: StudyIssue[], work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof StudyError)) throw error;
    issues.push(...error.issues.slice(0, MOST_ISSUES));
    return undefined;
  }
}

/** Whether an issue is about a field that `data` does not give, whichever check raised it. */
export function isAboutAbsentField({ path, code }: StudyIssue, data: Document): boolean {
  return code === 'missing' || valueAt(data, path) === undefined;
}

/** A part of the study without the fields that are already at fault. */
function soundFields(data: Document, part: string, issues: readonly StudyIssue[]): Document {
  const faulty = new Set(issues.filter(({ path }) => path[0] === part).map(({ path }) => path[1]));
  return Object.fromEntries(
    Object.entries(isDocument(data[part]) ? data[part] : {}).filter(([key]) => !faulty.has(key)),
  );
}

/** Runs the checks that lie beyond the schemas on as much of a refused point as is sound. */
export function hiddenFaults(data: Document, known: readonly StudyIssue[]): StudyIssue[] {
  const found: StudyIssue[] = [];
  const isFaulty = (part: string, key: string): boolean =>
    known.some(({ path }) => path[0] === part && path[1] === key);
  if (!isDocument(data.model) || isFaulty('model', 'type') || isFaulty('model', 'assets')) return found;

  const fields = soundFields(data, 'model', known);
  const { assets: stated } = fields;
  const counted = attempt(found, () => countAssets(fields)) ?? (stated as number | undefined);
  // With no list and no count left, the number of assets may lie in a field that is at fault.
  const isSure =
    stated !== undefined || counted !== 1 || !known.some(({ path }) => Array.isArray(valueAt(data, path.slice(0, 2))));
  if (counted === undefined || counted > LIMITS.assets || !isSure) return found;

  const correlation = marketFields.correlation.safeParse(fields.correlation).data;
  if (correlation && !fields.repairCorrelation) {
    const ofCorrelation: StudyIssue[] = [];
    attempt(ofCorrelation, () => resolveCorrelation(counted, correlation));
    found.push(...offerRepair(ofCorrelation, counted, correlation));
  }

  const contract = soundFields(data, 'contract', known);
  const terms = contractSchema.safeParse(contract).data;
  const standIn = modelSchema.parse({ type: 'black-scholes', assets: counted, spot: 1, volatility: 0, rate: 0 });
  const ofContract: StudyIssue[] = [];
  if (terms && !isFaulty('contract', 'underlying'))
    attempt(ofContract, () => resolveContract(terms, resolveModel(standIn)));
  // A field that seems to be missing may be one that was misspelt.
  const isWhole = !known.some(({ path }) => path[0] === 'contract');
  return [...found, ...ofContract.filter((issue) => isWhole || !isAboutAbsentField(issue, { contract }))];
}
