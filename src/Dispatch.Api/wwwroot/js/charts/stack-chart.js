// @ts-check
// The units' outputs stacked over time, under demand, with the price on a second axis.
import { extent, oneDecimal, twoDecimals } from '../format.js';
import { priceName } from '../result/prices.js';
import { colour, legendNames, legendValue, valueAxis } from './chart.js';
import { intervalChart } from './interval-chart.js';
import { layersOf } from './stack-layers.js';
/** @import uPlot from '../../vendor/uplot/uPlot.esm.js' */
/** @import { Horizon, StepSeries } from './interval-chart.js' */
/** @import { Layer } from './stack-layers.js' */

const HEADROOM = 1.06;

/** For the layers beside one that is picked out. They are opaque, since each layer covers part of those above it. */
const MUTED_FILLS = ['#2b3947', '#36475a'];

/** @param {Horizon} horizon @param {number[]} unservedMw */
export function stackChart(horizon, unservedMw) {
  const { intervals } = horizon;
  const { producers, consumers } = layersOf(intervals, unservedMw);
  let below = intervals.map(() => 0);
  const tops = producers.map(layer => (below = below.map((mw, t) => mw + layer.mw[t])));

  // Each layer is filled down to zero, so the highest is drawn first.
  const layers = [...producers.toReversed(), ...consumers];
  const edges = [...tops.toReversed(), ...consumers.map(layer => layer.mw)];
  const demandMw = intervals.map(interval => interval.demandMw);
  const prices = intervals.map(interval => interval.pricePerMwh ?? null);
  const [mwRange, priceRange] = ranges([...edges, demandMw].flat(), prices.filter(price => price !== null));
  const price = priceName(intervals[0]);

  /** @type {number | undefined} */
  let picked;
  const fillOf = (/** @type {number} */ k) => (picked === undefined || picked === k ? layers[k].fill : MUTED_FILLS[k % 2]);
  const stack = intervalChart('The outputs of the units in each interval, stacked, with demand and price.', horizon, [
    ...layers.map((layer, k) => layerSeries(layer, edges[k], () => fillOf(k))),
    { steps: demandMw, label: 'Demand', stroke: colour('text'), width: 2, value: legendValue(oneDecimal) },
    { steps: prices, label: price, scale: 'price', stroke: colour('caution'), width: 2, dash: [5, 3], value: legendValue(twoDecimals) },
  ], {
    axes: [valueAxis('MW'), valueAxis(`${price} per MWh`, { scale: 'price', side: 1, stroke: colour('caution'), grid: { show: false } })],
    scales: { y: { range: mwRange }, price: { range: priceRange } },
  });

  // uPlot would hide a layer whose name is clicked, and the one above would seem to make its power. So a click picks the layer out.
  const names = legendNames(stack.figure).slice(0, layers.length);
  names.forEach(name => (name.ariaPressed = 'false'));
  stack.figure.addEventListener('click', event => {
    const clicked = names.findIndex(name => event.composedPath().includes(name));
    if (clicked < 0) return;

    event.stopPropagation();
    picked = picked === clicked ? undefined : clicked;
    names.forEach((name, k) => (name.ariaPressed = String(k === picked)));
    stack.plot.redraw(false);
  }, { capture: true });

  // With Ctrl, a click on any name would hide all the other series.
  stack.figure.addEventListener('click', event => (event.ctrlKey || event.metaKey) && event.stopPropagation(), { capture: true });
  return stack;
}

/**
 * The legend gives a layer's own output, and not the height of the stack.
 * @param {Layer} layer
 * @param {number[]} steps Its edge that is further from zero.
 * @param {() => string} fill
 * @returns {StepSeries}
 */
const layerSeries = ({ label, mw }, steps, fill) =>
  ({ steps, label, fill, stroke: fill, width: 0, value: (_plot, _top, _series, t) => (t === null ? '' : oneDecimal(mw[t])) });

/**
 * Both axes put zero at the same height, unless that would give half the chart to what lies below it.
 * @param {number[]} mw
 * @param {number[]} prices
 * @returns {uPlot.Range.MinMax[]}
 */
function ranges(mw, prices) {
  const spans = [mw, prices].map(values => extent([0, 1, ...values]));
  const belowZero = Math.max(...spans.map(([least, most]) => -least / most));
  return spans.map(([least, most]) => [HEADROOM * (belowZero <= 1 ? -belowZero * most : least), HEADROOM * most]);
}
