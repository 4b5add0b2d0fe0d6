// @ts-check
// Keeps a live view up to date, and says so whenever it is not.
import { element, fill } from './dom.js';
import { faultsOf, isPassing } from './http.js';
import { notice } from './parts/notices.js';
import { toTheSecond } from './time.js';

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 1000;

/** A step that takes longer than this is reported while it is still awaited. */
const OVERDUE_MS = 3000;

/** @param {number} milliseconds */
export const pause = milliseconds => new Promise(resolve => setTimeout(resolve, milliseconds));

export class Poll {
  /** Empty while the view is up to date. */
  staleNotice = element('div', { className: 'stack stale', role: 'status' });

  /** @type {number | undefined} */
  #updatedAt;

  /**
   * Repeats a step until it reports that it is done, or the view is left. Most jobs end at once, so the first pauses are short.
   * @param {() => Promise<boolean>} step
   * @param {AbortSignal} signal
   * @param {(error: unknown) => boolean} isWorthRetrying
   */
  async run(step, signal, isWorthRetrying = isPassing) {
    for (let pauseMs = FIRST_PAUSE_MS; ; pauseMs = Math.min(2 * pauseMs, LONGEST_PAUSE_MS)) {
      signal.throwIfAborted();
      const overdue = setTimeout(() => this.#warn('The service is slow to answer.'), OVERDUE_MS);
      try {
        const isDone = await step();
        this.#updatedAt = Date.now();
        fill(this.staleNotice);
        if (isDone) return;
      } catch (error) {
        if (!isWorthRetrying(error)) throw error;
        this.#warn(faultsOf(error)[0].detail);
      } finally {
        clearTimeout(overdue);
      }
      await pause(pauseMs);
    }
  }

  /** @param {string} reason */
  #warn(reason) {
    const title = this.#updatedAt === undefined ? 'Not updated yet.' : `Not updated since ${toTheSecond(this.#updatedAt)}.`;
    const warning = notice('caution', title, `${reason} The console keeps trying.`);

    // A screen reader would read the same words out again each second.
    if (warning.textContent !== this.staleNotice.textContent) fill(this.staleNotice, warning);
  }
}
