import type { ScenarioResult } from '../pricing/result.js';
import { isDocument } from '../study/document.js';

/** Says why an American's price and interval need not lie between its bounds. */
export function americanNotes(scenarios: readonly ScenarioResult[]): string[] {
  const grids = scenarios.flatMap(({ diagnostics }) =>
    isDocument(diagnostics.american) ? [diagnostics.american] : [],
  );
  if (grids.length === 0) return [];
  const span = (key: string, digits: number): string => {
    const values = grids.map((grid) => Number(Number(grid[key]).toPrecision(digits))).sort((a, b) => a - b);
    return [...new Set([values[0], values.at(-1)])].join(' to ');
  };
  return [
    `For American exercise, the bounds hold for a grid of ${span('dates', 6)} dates. The price and any interval add ` +
      `a correction for continuous exercise (${span('correction', 2)}), and the interval includes its uncertainty.`,
  ];
}
