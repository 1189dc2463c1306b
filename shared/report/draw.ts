// Runs Observable Plot on the server. Its SVG has no script or style, so a strict content policy allows it.
import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { Html, markup } from './escape.js';

export interface Figure {
  readonly title: string;
  readonly caption: string;
  readonly body: Html;
}

const COLOURS = '#2563b0 #d9730d #2a8f5b #c2383f #7d55b8 #8a6a45 #c9559c #5f6b76'.split(' ');

/** As many lines as can be told apart by colour. */
export const MOST_LINES = COLOURS.length;

export const colourOf = (index: number): string => COLOURS[index % COLOURS.length];

/** A tick's number, without the noise of binary fractions. */
export function tick(value: number): string {
  const rounded = Number(value.toPrecision(10));
  return rounded !== 0 && (Math.abs(rounded) < 1e-5 || Math.abs(rounded) >= 1e7)
    ? rounded.toExponential()
    : `${rounded}`;
}

/** The margin that a list of labels needs, in pixels. */
export function marginFor(labels: readonly string[]): number {
  return Math.min(240, 24 + 7 * Math.max(4, ...labels.map((label) => label.length)));
}

export function draw(options: Plot.PlotOptions): Html {
  const { document } = parseHTML('<!doctype html><html><body></body></html>');
  const frame = { width: 560, height: 320, marginLeft: 64, marginRight: 24, marginTop: 30, marginBottom: 44 };
  const svg = Plot.plot({ ...frame, ...options, document, className: 'plot' });
  svg.querySelector('style')?.remove();
  svg.setAttribute('xmlns', 'http://www.w3.org/2000/svg');
  svg.setAttribute('font-size', '13');
  return new Html(svg.outerHTML);
}

/** Names each colour, if there is more than one. */
export function legend(names: readonly string[]): Html {
  const swatch = (i: number): Html =>
    markup`<svg width="12" height="12"><rect width="12" height="12" rx="2" fill="${colourOf(i)}"/></svg>`;
  const items = names.map((name, i) => markup`<li>${swatch(i)} ${name}</li>`);
  return names.length > 1 ? markup`<ul class="legend">${items}</ul>` : markup``;
}

/** A horizontal axis whose name stands under its middle. */
export function across(label: string, scale: Plot.ScaleOptions = {}): Plot.ScaleOptions {
  return { label, labelAnchor: 'center', labelArrow: false, tickFormat: tick, inset: 12, ...scale };
}

export function upwards(label: string, scale: Plot.ScaleOptions = {}): Plot.ScaleOptions {
  return { label, labelArrow: false, tickFormat: tick, grid: true, nice: true, ...scale };
}
