// @ts-check
// The units' outputs stacked over time, under demand, with the price on a second axis.
import uPlot from '../../vendor/uplot/uPlot.esm.js';
import { oneDecimal, sum, twoDecimals } from '../format.js';
import { PALETTE, WHOLE_STEPS, axis, chart, colour, legendValue, valueAxis } from './chart.js';
/** @import { Interval } from '../types.js' */

/** @typedef {{ label: string, mw: number[], fill: string }} Layer */

const OTHERS_FILL = '#566676';
const CONSUMERS_FILL = '#7a4f57';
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
  const values = [...tops.toReversed(), ...consumers.map(layer => layer.mw), intervals.map(interval => interval.demandMw), prices];
  const positions = Array.from({ length: intervals.length + 1 }, (_, t) => first + t);
  const steps = { paths: uPlot.paths.stepped?.({ align: 1 }), points: { show: false } };
  const indexAt = (/** @type {uPlot} */ plot, left = 0) => Math.min(intervals.length - 1, Math.max(0, Math.floor(plot.posToVal(left, 'x')) - first));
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
    scales: { y: { range: (_, least, most) => [Math.min(0, least * 1.05), Math.max(1, most * 1.05)] } },
    cursor: { y: false, points: { show: false }, drag: { x: false }, dataIdx: self => indexAt(self, self.cursor.left) },
    hooks: { draw: [self => outline(self, chosen)] },
  }, [positions, ...values.map(series => [...series, series.at(-1)])], signal);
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

/** The largest producers have a layer each. All that draws power is one layer below zero. @param {Interval[]} intervals */
function layersOf(intervals) {
  const outputs = intervals.map(interval => [...interval.units, ...(interval.storage ?? [])]);
  const ranked = outputs[0]
    .map(({ id }, i) => ({ label: id, mw: outputs.map(all => Math.max(0, all[i].outputMw)) }))
    .map(layer => ({ ...layer, energy: sum(layer.mw) }))
    .filter(layer => layer.energy > 0)
    .sort((a, b) => b.energy - a.energy);
  const rest = ranked.slice(PALETTE.length);
  const others = { label: `${rest.length} more`, mw: intervals.map((_, t) => sum(rest.map(layer => layer.mw[t]))), fill: OTHERS_FILL };
  const drawnMw = outputs.map(all => sum(all.map(unit => Math.min(0, unit.outputMw))));
  return {
    producers: [...ranked.slice(0, PALETTE.length).map((layer, i) => ({ ...layer, fill: PALETTE[i] })), ...(rest.length > 0 ? [others] : [])],
    consumers: drawnMw.some(mw => mw < 0) ? [{ label: 'Charging and bidding loads', mw: drawnMw, fill: CONSUMERS_FILL }] : [],
  };
}

/** @param {uPlot} plot @param {number} interval */
function outline(plot, interval) {
  const [left, right] = [interval, interval + 1].map(position => plot.valToPos(position, 'x', true));
  plot.ctx.save();
  plot.ctx.fillStyle = 'rgb(255 255 255 / 16%)';
  plot.ctx.fillRect(left, plot.bbox.top, Math.max(2, right - left), plot.bbox.height);
  plot.ctx.restore();
}
