import type { ScenarioResult } from '../pricing/result.js';
import type { Figure } from './draw.js';
import { endingPlots } from './ending-plots.js';
import { exercisePlots } from './exercise-plots.js';
import { greekPlots } from './greek-plots.js';
import { heatMaps } from './heat-maps.js';
import { layoutOf } from './layout.js';
import { methodsFigure, sweepFigures } from './price-plots.js';
import { regionPlots } from './region-plots.js';

/** The figures that suit a result's scenarios, of which any may be unpriced. */
export function figuresOf(scenarios: readonly ScenarioResult[]): Figure[] {
  if (scenarios.every(({ price }) => price === null)) return [];
  const layout = layoutOf(scenarios);
  const ways = layout.dimensions.length;
  const prices = ways === 0 ? [methodsFigure(layout)] : ways === 1 ? sweepFigures(layout) : heatMaps(layout);
  return [...prices, ...exercisePlots(layout), ...regionPlots(layout), ...endingPlots(layout), ...greekPlots(layout)];
}
