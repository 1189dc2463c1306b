/** A parsed formula. `column` counts from 1. Negation is the call `-`, and operators are calls too. */
export type Expression = { readonly column: number } & (
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'index'; readonly name: string; readonly index: Expression }
  | { readonly kind: 'call'; readonly name: string; readonly operands: readonly Expression[] }
);

export class FormulaError extends Error {
  override readonly name = 'FormulaError';

  constructor(
    readonly column: number,
    readonly reason: string,
  ) {
    super(`column ${column}: ${reason}`);
  }
}

export const MAX_FORMULA_LENGTH = 4000;
export const MAX_FORMULA_NESTING = 40;

export const COMPARISONS = ['<', '<=', '>', '>=', '==', '!='];
const PRECEDENCE = [COMPARISONS, ['+', '-'], ['*', '/']];

interface Token {
  readonly text: string;
  readonly column: number;
}

function tokenize(source: string): Token[] {
  const pattern = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|[a-z_]\w*|[<>=!]=|\S/giu;
  const tokens = [...source.matchAll(pattern)].map((match) => ({ text: match[0], column: match.index + 1 }));
  return [...tokens, { text: '', column: source.length + 1 }];
}

class Parser {
  private position = 0;
  private depth = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  whole(): Expression {
    const expression = this.binary(0);
    this.expect('', 'an operator');
    return expression;
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private accept(text: string): boolean {
    if (this.next.text !== text) return false;
    this.position++;
    return true;
  }

  private expect(text: string, wanted = `"${text}"`): void {
    if (!this.accept(text)) this.fail(wanted);
  }

  private fail(wanted: string): never {
    const { text, column } = this.next;
    throw new FormulaError(column, `expected ${wanted}, found ${text ? JSON.stringify(text) : 'the end'}`);
  }

  private binary(level: number): Expression {
    if (level === PRECEDENCE.length) return this.unary();
    let left = this.binary(level + 1);
    for (let count = 0; PRECEDENCE[level].includes(this.next.text); count++) {
      const { text: name, column } = this.tokens[this.position++];
      if (level === 0 && count > 0) throw new FormulaError(column, 'comparisons do not chain; write (a < b) * (b < c)');
      left = { kind: 'call', name, operands: [left, this.binary(level + 1)], column };
    }
    return left;
  }

  private unary(): Expression {
    const { column } = this.next;
    if (++this.depth > MAX_FORMULA_NESTING) {
      throw new FormulaError(column, `nested more than ${MAX_FORMULA_NESTING} deep; simplify the expression`);
    }
    const expression: Expression = this.accept('-')
      ? { kind: 'call', name: '-', operands: [this.unary()], column }
      : this.power();
    this.depth--;
    return expression;
  }

  private power(): Expression {
    const base = this.primary();
    const { column } = this.next;
    return this.accept('^') ? { kind: 'call', name: '^', operands: [base, this.unary()], column } : base;
  }

  private primary(): Expression {
    const { text, column } = this.next;
    if (this.accept('(')) return this.until(')');
    if (!/^(\w|\.\d)/.test(text)) this.fail('a number, a name or "("');
    this.position++;
    if (/^[\d.]/.test(text)) return { kind: 'number', value: Number(text), column };
    if (this.accept('[')) return { kind: 'index', name: text, index: this.until(']'), column };
    if (!this.accept('(')) return { kind: 'name', name: text, column };
    const operands = [this.binary(0)];
    while (this.accept(',')) operands.push(this.binary(0));
    this.expect(')', '"," or ")"');
    return { kind: 'call', name: text, operands, column };
  }

  private until(closing: string): Expression {
    const expression = this.binary(0);
    this.expect(closing);
    return expression;
  }
}

/** Parses a formula, or throws a `FormulaError` that points at the column. */
export function parse(source: string): Expression {
  if (source.length > MAX_FORMULA_LENGTH) {
    throw new FormulaError(MAX_FORMULA_LENGTH + 1, `longer than ${MAX_FORMULA_LENGTH} characters; shorten it`);
  }
  return new Parser(tokenize(source)).whole();
}

/** An expression and all that it contains, outermost first. */
export function partsOf(expression: Expression): Expression[] {
  const parts = [expression];
  for (const part of parts) {
    if (part.kind === 'call') parts.push(...part.operands);
    if (part.kind === 'index') parts.push(part.index);
  }
  return parts;
}
