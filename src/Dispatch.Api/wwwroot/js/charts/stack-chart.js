// @ts-check
// The units' outputs stacked over time, under demand, with the price on a second axis.
import uPlot from '../../vendor/uplot/uPlot.esm.js';
import { extent, oneDecimal, twoDecimals } from '../format.js';
import { WHOLE_STEPS, axis, chart, colour, legendValue, valueAxis } from './chart.js';
import { layersOf } from './stack-layers.js';
/** @import { Interval } from '../types.js' */
/** @import { Layer } from './stack-layers.js' */

const HEADROOM = 1.06;
const INTERVAL_STEPS = [1, 2, 4, 6, 12, 24, 48, 96, ...WHOLE_STEPS.filter(step => step > 100)];

/**
 * @param {Interval[]} intervals
 * @param {number} first The number of the first of them.
 * @param {(interval: number) => void} onChoose
 * @param {AbortSignal} signal
 */
export function stackChart(intervals, first, onChoose, signal) {
  const { producers, consumers } = layersOf(intervals);
  let below = intervals.map(() => 0);
  const tops = producers.map(layer => (below = below.map((mw, t) => mw + layer.mw[t])));

  // Each layer is filled down to zero, so the highest is drawn first. A last point closes the last interval's step.
  const layers = [...producers.toReversed(), ...consumers];
  const prices = intervals.map(interval => interval.pricePerMwh ?? null);
  const powers = [...tops.toReversed(), ...consumers.map(layer => layer.mw), intervals.map(interval => interval.demandMw)];
  const [mwRange, priceRange] = ranges(powers.flat(), prices.filter(price => price !== null));
  const positions = Array.from({ length: intervals.length + 1 }, (_, t) => first + t);
  const steps = { paths: uPlot.paths.stepped?.({ align: 1 }), points: { show: false } };
  const indexAt = (/** @type {uPlot} */ plot, left = 0) =>
    Math.min(intervals.length - 1, Math.max(0, Math.floor(plot.posToVal(left, 'x')) - first));
  const hasTimes = intervals[0].start !== undefined;
  let chosen = first;

  const { figure, plot } = chart('The outputs of the units in each interval, stacked, with demand and price.', {
    series: [
      { label: 'Interval', value: legendValue(String) },
      ...layers.map(layer => ({ ...steps, ...layerStyle(layer) })),
      { ...steps, label: 'Demand', stroke: colour('text'), width: 2, value: legendValue(oneDecimal) },
      { ...steps, label: 'Price', scale: 'price', stroke: colour('caution'), width: 2, dash: [5, 3], value: legendValue(twoDecimals) },
    ],
    axes: [
      axis(hasTimes ? 'Time' : 'Interval', {
        incrs: INTERVAL_STEPS,
        values: (_, ticks) => ticks.map(t => (hasTimes ? intervals[t - first]?.start?.slice(11, 16) ?? '' : String(t))),
      }),
      valueAxis('MW'),
      valueAxis('Price per MWh', { scale: 'price', side: 1, stroke: colour('caution'), grid: { show: false } }),
    ],
    scales: { y: { range: mwRange }, price: { range: priceRange } },
    cursor: { drag: { x: false }, dataIdx: self => indexAt(self, self.cursor.left) },
    hooks: { draw: [self => outline(self, chosen)] },
  }, [positions, ...[...powers, prices].map(series => [...series, series.at(-1)])], signal);
  plot.over.addEventListener('click', event => onChoose(first + indexAt(plot, event.offsetX)));

  return {
    figure,

    /** @param {number} interval */
    mark(interval) {
      chosen = interval;
      if (plot.status === 1) plot.redraw(false);
    },
  };
}

/** The legend gives a layer's own output, and not the height of the stack. @param {Layer} layer @returns {uPlot.Series} */
const layerStyle = ({ label, mw, fill }) =>
  ({ label, fill, stroke: fill, width: 0, value: (_plot, _top, _series, t) => (t === null ? '' : oneDecimal(mw[t])) });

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

/** @param {uPlot} plot @param {number} interval */
function outline(plot, interval) {
  const [left, right] = [interval, interval + 1].map(position => plot.valToPos(position, 'x', true));
  plot.ctx.save();
  Object.assign(plot.ctx, { fillStyle: 'rgb(255 255 255 / 10%)', strokeStyle: colour('accent'), lineWidth: devicePixelRatio });
  plot.ctx.setLineDash([]);
  plot.ctx.fillRect(left, plot.bbox.top, right - left, plot.bbox.height);
  plot.ctx.strokeRect(left, plot.bbox.top, right - left, plot.bbox.height);
  plot.ctx.restore();
}
