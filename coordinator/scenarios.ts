import type { Outline } from '../cluster/study-store.js';
import { validateStudy, type Scenario } from '../shared/study/study.js';
import { parametersAt, readSweep, writeSweep, type Document } from '../shared/study/sweep.js';

/**
 * Resolves the scenarios of a stored study by index. It was checked in full when it was submitted, so each is taken
 * as a sweep of one point, and taking over a large study does not hold the coordinator up.
 */
export function scenariosOf(document: Document, { points }: Outline): (index: number) => Scenario {
  const axes = readSweep(document.sweep);
  return (index) => {
    const swept = Object.entries(parametersAt(axes, points[index]));
    const sweep = writeSweep(
      swept.map(([field, value]) => ({ fields: [field], rows: [[value]] })),
      false,
    );
    let first = index;
    while (points[first - 1] === points[index]) first--;
    return validateStudy(swept.length > 0 ? { ...document, sweep } : document).scenario(index - first);
  };
}
