// @ts-check
import { ApiError } from './api.js';

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 1000;

/**
 * Repeats a step until it reports that it is done, or the view is left. Most jobs end at once, so the first pauses are short.
 * An outage of the service only delays it.
 * @param {() => Promise<boolean>} step
 * @param {AbortSignal} signal
 */
export async function poll(step, signal) {
  for (let pauseMs = FIRST_PAUSE_MS; ; pauseMs = Math.min(2 * pauseMs, LONGEST_PAUSE_MS)) {
    signal.throwIfAborted();
    try {
      if (await step()) return;
    } catch (error) {
      if (!(error instanceof ApiError && error.isPassing)) throw error;
    }
    await new Promise(resolve => setTimeout(resolve, pauseMs));
  }
}
