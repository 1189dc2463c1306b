// A term sheet's own names, and the formulas that use them.
import { refuse, type FieldPath } from '../../errors.js';
import { LIMITS } from '../../fields/limits.js';
import { suggest } from '../../fields/nearest.js';
import { FormulaError, parse, partsOf, type Expression } from '../../formulas/parse.js';
import { readFormula } from '../read-formula.js';
import type { TermSheetSpec } from './schema.js';
import type { SheetFormula } from './sheet.js';

const BUILT_IN = new Map([
  ['S', 'the prices'],
  ['t', 'the time'],
]);

type Parsed = Pick<SheetFormula, 'expression' | 'source' | 'path'>;

function parsed(written: string | number, path: FieldPath): Parsed {
  const source = String(written);
  return { source, path, expression: readFormula(source, path, () => parse(source)) };
}

export class Vocabulary {
  /** What each name stands for, in words. */
  private readonly meanings = new Map(BUILT_IN);
  private readonly definitions = new Map<string, Parsed>();

  constructor({ constants = {}, define = {}, state = {} }: TermSheetSpec) {
    const groups = { constants, define, state };
    for (const [group, names] of Object.entries(groups)) {
      for (const name of Object.keys(names)) {
        this.checkFree(name, ['contract', group, name]);
        this.meanings.set(name, `contract.${group}.${name}`);
      }
      if (this.meanings.size > BUILT_IN.size + LIMITS.names) {
        refuse(['contract', group], `makes more than ${LIMITS.names} names in all; use fewer`);
      }
    }
    for (const [name, written] of Object.entries(define))
      this.definitions.set(name, parsed(written, ['contract', 'define', name]));
  }

  /** Refuses a name that formulas cannot spell, or that is taken. */
  checkFree(name: string, path: FieldPath): void {
    if (!/^[a-z_]\w*$/i.test(name)) refuse(path, 'is not a name; use letters, digits and _, and start with a letter');
    const meaning = this.meanings.get(name);
    if (meaning) refuse(path, `has the name of ${meaning}; rename it`);
  }

  /** Parses a formula, and checks its names. `values` are those of its event. */
  read(written: string | number, path: FieldPath, values: readonly string[]): SheetFormula {
    const whole = parsed(written, path);
    const definitions = new Map<string, Expression>();
    const names = new Set<string>();
    const visit = ({ expression, source, path }: Parsed, within: readonly string[]): void => {
      for (const part of partsOf(expression)) {
        if (part.kind !== 'name' && part.kind !== 'index') continue;
        const { name, column } = part;
        readFormula(source, path, () => this.checkKnown(name, column, values, within));
        names.add(name);
        const definition = this.definitions.get(name);
        if (!definition || definitions.has(name)) continue;
        visit(definition, [...within, name]);
        definitions.set(name, definition.expression);
      }
    };
    visit(whole, []);
    return { ...whole, definitions: Object.fromEntries(definitions), names };
  }

  private checkKnown(name: string, column: number, values: readonly string[], within: readonly string[]): void {
    if (within.includes(name)) {
      const circle = [...within.slice(within.indexOf(name)), name].join(' → ');
      throw new FormulaError(
        column,
        `the definitions go in a circle, ${circle}; to use an earlier value, keep it in state`,
      );
    }
    if (this.meanings.has(name) || values.includes(name)) return;
    throw new FormulaError(column, `unknown name "${name}"; ${suggest(name, [...this.meanings.keys(), ...values])}`);
  }
}
