import { LRUCache } from 'lru-cache';
import type { Block, Row, Schedule } from './block.js';
import { evaluate, List, type Algebra, type Value } from './evaluate.js';
import type { Term } from './link.js';
import { parse, type Expression } from './parse.js';

/** What a formula's names stand for. A list indexed by a row, as in `moves[leader]`, counts from 0. */
export type Names = Readonly<Record<string, Term | readonly Term[]>>;

/** Formula text, or one that is already parsed. */
export type Formula = string | Expression;

/** Where a scope's formulas become instructions. */
export interface Compiler extends Omit<Algebra<Term>, 'names'> {
  readonly block: Block;
  copy(term: Term, row: Row): Row;
  /** The terms in adjacent rows; copied only if they are not so already. */
  adjacent(terms: readonly Term[]): readonly Row[];
}

/** Whether all paths have the same value. */
export const isShared = (term: Term): term is number | Schedule =>
  typeof term === 'number' || typeof term === 'function';

const isRow = (term: Term): term is Row => typeof term === 'object' && 'address' in term;

/** Every shard builds its programs anew, and a model's formulas once for each asset. */
const parsed = new LRUCache<string, Expression>({ max: 2048, memoMethod: (source) => parse(source) });

const itemsOf = (value: Value<Term>): Term[] => (value instanceof List ? value.toArray() : [value]);

/**
 * Adds formulas to a program under a fixed set of names. A scope never changes: `with` and `define` give a new one, so
 * the names of a formula are those that its own function has put together.
 */
export class Scope {
  constructor(
    private readonly compiler: Compiler,
    private readonly names = new Map<string, Value<Term>>(),
  ) {}

  with(names: Names): Scope {
    const scope = new Scope(this.compiler, new Map(this.names));
    for (const [name, value] of Object.entries(names)) {
      scope.names.set(name, Array.isArray(value) ? List.of<Term>(value) : (value as Term));
    }
    return scope;
  }

  /** A scope that also names intermediate results. Each formula may use those before it. */
  define(formulas: Readonly<Record<string, Formula>>): Scope {
    const scope = this.with({});
    for (const [name, formula] of Object.entries(formulas)) {
      const value = scope.evaluate(formula);
      scope.names.set(name, value instanceof List ? List.of(value.toArray()) : value);
    }
    return scope;
  }

  /** A formula's one value, for later formulas of the same program. */
  value(formula: Formula): Term {
    const whole = this.evaluate(formula);
    return whole instanceof List ? whole.at(0) : whole;
  }

  /** A formula's list, for later formulas of the same program. One value makes a list of one. */
  list(formula: Formula): Term[] {
    return itemsOf(this.evaluate(formula));
  }

  /** Writes a formula to a row. */
  set(row: Row, formula: Formula): Row {
    return this.setAll([row], formula)[0];
  }

  /** Writes a formula's list to as many rows, or its one value to each. */
  setAll(rows: readonly Row[], formula: Formula): readonly Row[] {
    const value = this.evaluate(formula);
    rows.forEach((row, i) => this.compiler.copy(value instanceof List ? value.at(i) : value, row));
    return rows;
  }

  /** A formula's value in a scratch row; a formula that only names a row gives that row. */
  keep(formula: Formula): Row {
    const value = this.value(formula);
    return isRow(value) ? value : this.compiler.copy(value, this.compiler.block.scratch());
  }

  /** A formula's list in adjacent rows, as hand-written kernels take it. */
  keepAll(formula: Formula): readonly Row[] {
    return this.compiler.adjacent(this.list(formula));
  }

  /** A formula's value in a form that outlasts a step: a new state row, unless all paths share it. */
  hold(formula: Formula): Term {
    return this.held(this.value(formula));
  }

  holdAll(formula: Formula): Term[] {
    const value = this.evaluate(formula);
    if (!(value instanceof List)) return [this.held(value)];
    return Array.from({ length: value.length }, (_, i) => this.held(value.at(i)));
  }

  private held(term: Term): Term {
    return isShared(term) ? term : this.compiler.copy(term, this.compiler.block.state());
  }

  private evaluate(formula: Formula): Value<Term> {
    const { apply, pick } = this.compiler;
    return evaluate(typeof formula === 'string' ? parsed.memo(formula) : formula, { names: this.names, apply, pick });
  }
}
