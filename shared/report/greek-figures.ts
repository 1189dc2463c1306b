// A result's Greeks as one flat list, for tables and plots.
import type { GreekMatrix, Greeks } from '../methods/findings.js';
import type { Estimate } from '../pricing/result.js';

export interface GreekFigure {
  /** Such as `delta`, or a parameter's own name. */
  readonly name: string;
  /** From 0: none, one asset, or a pair. */
  readonly assets: readonly number[];
  readonly estimate: Estimate;
}

function assetCount({ delta, vega, gamma, correlation, dividend, parameters = {} }: Partial<Greeks>): number {
  const lists = [delta, vega, gamma, correlation, dividend, ...Object.values(parameters)];
  return Math.max(1, ...lists.map((list) => list?.length ?? 0));
}

/** Each asset's name, or its number from 1. */
export function labelsOf(greeks: Partial<Greeks>): string[] {
  return Array.from({ length: assetCount(greeks) }, (_, i) => greeks.names?.[i] ?? String(i + 1));
}

/** Numbers stand in for names that repeat. */
export function distinctLabels(greeks: Partial<Greeks>): string[] {
  const labels = labelsOf(greeks);
  return new Set(labels).size === labels.length ? labels : labels.map((_, i) => String(i + 1));
}

/** Each figure once: a matrix gives those on and above its diagonal, where a correlation has none. */
export function figuresIn(greeks: Partial<Greeks>): GreekFigure[] {
  const whole = (name: string, estimate?: Estimate): GreekFigure[] =>
    estimate ? [{ name, assets: [], estimate }] : [];
  const byAsset = (name: string, list: readonly Estimate[] = []): GreekFigure[] =>
    list.map((estimate, asset) => ({ name, assets: [asset], estimate }));
  const byPair = (name: string, matrix: GreekMatrix | undefined, fromDiagonal: number): GreekFigure[] =>
    (matrix ?? []).flatMap((row, i) =>
      row.flatMap((estimate, j) => (estimate && j >= i + fromDiagonal ? [{ name, assets: [i, j], estimate }] : [])),
    );
  return [
    ...byAsset('delta', greeks.delta),
    ...byAsset('vega', greeks.vega),
    ...whole('rho', greeks.rho),
    ...byPair('gamma', greeks.gamma, 0),
    ...whole('theta', greeks.theta),
    ...byPair('correlation', greeks.correlation, 1),
    ...byAsset('dividend', greeks.dividend),
    ...Object.entries(greeks.parameters ?? {}).flatMap(([name, list]) =>
      list.length < assetCount(greeks) ? whole(name, list[0]) : byAsset(name, list),
    ),
  ];
}

/** Whether it is about two different assets. */
export const isOfPair = ({ assets }: GreekFigure): boolean => assets.length === 2 && assets[0] !== assets[1];
