// @ts-check
// uPlot in the console's colours, as wide as its place on the page.
import uPlot from '../../vendor/uplot/uPlot.esm.js';
import { element } from '../dom.js';
import { asGiven } from '../format.js';

export const PALETTE = [
  '#37a79b', '#a9a15a', '#2f7fb8', '#8a75c9', '#c9825a', '#6aa6d6', '#c2688f', '#7fae5b',
  '#5568c4', '#4f8f76', '#b08fb8', '#a8553f', '#3d6a85', '#86702f', '#7c4f9e',
];

const HEIGHT_PX = 280;
const DIGIT_WIDTH_PX = 7.5;
const TICK_SPACE_PX = 16;

/** One of the colours in page.css. @param {string} name */
export const colour = name => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

/** @param {string} label @param {uPlot.Axis} overrides @returns {uPlot.Axis} */
export const axis = (label, overrides = {}) => ({
  label,
  labelSize: 18,
  labelFont: '12px system-ui, sans-serif',
  font: '12px system-ui, sans-serif',
  stroke: colour('muted'),
  grid: { stroke: colour('line'), width: 1 },
  ticks: { show: false },
  size: 26,
  values: (_, ticks) => ticks.map(asGiven),
  ...overrides,
});

/** An upright axis, with room for its longest number. @param {string} label @param {uPlot.Axis} overrides */
export const valueAxis = (label, overrides = {}) => axis(label, {
  size: (_, values) => TICK_SPACE_PX + DIGIT_WIDTH_PX * Math.max(0, ...(values ?? []).map(text => text.length)),
  ...overrides,
});

/** For an axis that counts. */
export const WHOLE_STEPS = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1e3, 2e3, 5e3, 1e4, 2e4, 5e4, 1e5, 2e5, 5e5];

/** @param {(value: number) => string} format @returns {uPlot.Series.Value} */
export const legendValue = format => (_, value) => (value === null || value === undefined ? '' : format(value));

/**
 * @param {string} description For those who cannot see it.
 * @param {Omit<uPlot.Options, 'width' | 'height'>} options
 * @param {uPlot.AlignedData} data
 * @param {AbortSignal} signal
 */
export function chart(description, options, data, signal) {
  const figure = element('figure', { className: 'chart' }, element('figcaption', { className: 'unseen' }, description));
  const scales = { ...options.scales, x: { time: false, ...options.scales?.x } };
  const cursor = { y: false, points: { show: false }, ...options.cursor };
  const plot = new uPlot({ width: 300, height: HEIGHT_PX, ...options, scales, cursor }, data, figure);
  makeLegendKeyable(figure);
  const observer = new ResizeObserver(() => {
    if (figure.clientWidth > 0 && figure.clientWidth !== plot.width) plot.setSize({ width: figure.clientWidth, height: HEIGHT_PX });
  });
  observer.observe(figure);
  signal.addEventListener('abort', () => {
    observer.disconnect();
    plot.destroy();
  });
  return { figure, plot };
}

/** The names in a legend, in the order of their series. The first, of the horizontal axis, is left out. @param {HTMLElement} figure */
export const legendNames = figure => [...figure.querySelectorAll('th')].slice(1);

/** uPlot's legend answers only to the mouse. @param {HTMLElement} figure */
function makeLegendKeyable(figure) {
  for (const name of legendNames(figure)) {
    name.tabIndex = 0;
    name.role = 'button';
    name.onkeydown = event => {
      if (event.key !== 'Enter' && event.key !== ' ') return;

      event.preventDefault();
      name.click();
    };
  }
}
