// @ts-check
// A chart of steps over a job's intervals. A click chooses an interval, and the chosen one is outlined.
import uPlot from '../../vendor/uplot/uPlot.esm.js';
import { timeParts, toTheMinute, zone } from '../time.js';
import { WHOLE_STEPS, axis, chart, colour, legendValue } from './chart.js';
/** @import { Interval } from '../types.js' */

/** @typedef {uPlot.Series & { steps: (number | null)[] }} StepSeries With a value for each interval. */
/** @typedef {{ first: number, intervals: Interval[], onChoose?: (interval: number) => void, signal: AbortSignal }} Horizon */

const INTERVAL_STEPS = [1, 2, 4, 6, 12, 24, 48, 96, ...WHOLE_STEPS.filter(step => step > 100)];

/**
 * @param {string} description
 * @param {Horizon} horizon
 * @param {StepSeries[]} series
 * @param {{ axes: uPlot.Axis[], scales?: uPlot.Scales }} upright
 */
export function intervalChart(description, { first, intervals, onChoose, signal }, series, { axes, scales }) {
  // A last point closes the last interval's step.
  const positions = Array.from({ length: intervals.length + 1 }, (_, t) => first + t);
  const values = series.map(({ steps }) => [...steps, steps.at(-1)]);
  const stepped = { paths: uPlot.paths.stepped?.({ align: 1 }), points: { show: false } };
  const startOf = (/** @type {number} */ number) => intervals[number - first]?.start;
  const indexAt = (/** @type {uPlot} */ plot, left = 0) =>
    Math.min(intervals.length - 1, Math.max(0, Math.floor(plot.posToVal(left, 'x')) - first));
  let chosen = first;

  const { figure, plot } = chart(description, {
    series: [
      { label: 'Interval', value: legendValue(number => intervalName(number, startOf(number))) },
      ...series.map(each => ({ ...stepped, ...each })),
    ],
    axes: [
      intervals[0].start === undefined
        ? axis('Interval', { incrs: INTERVAL_STEPS, values: (_, ticks) => ticks.map(String) })
        : axis(`Time in ${zone()}`, { incrs: INTERVAL_STEPS, size: 42, space: 70, values: (_, ticks) => tickLabels(ticks.map(startOf)) }),
      ...axes,
    ],
    scales,
    cursor: { drag: { x: false }, dataIdx: self => indexAt(self, self.cursor.left) },
    hooks: { draw: onChoose ? [self => outline(self, chosen)] : [] },
  }, [positions, ...values], signal);
  plot.over.addEventListener('click', event => onChoose?.(first + indexAt(plot, event.offsetX)));

  return {
    figure,
    plot,

    /** @param {number} interval */
    mark(interval) {
      chosen = interval;
      if (plot.status === 1) plot.redraw(false);
    },
  };
}

/** @param {number} number @param {string | undefined} start */
export const intervalName = (number, start) => (start ? `${number} · ${toTheMinute(start)}` : `${number}`);

/** The date stands under the first time of each day. @param {(string | undefined)[]} starts */
function tickLabels(starts) {
  const parts = starts.map(start => (start === undefined ? undefined : timeParts(start)));
  return parts.map((part, k) => (!part ? '' : part.date === parts[k - 1]?.date ? part.time : `${part.time}\n${part.date}`));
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
