// @ts-check
// Sends a draft under an idempotency key, so that sending it again after a lost reply makes no second job.
import { ApiError } from '../http.js';
import { randomKey } from './draft.js';
/** @import { Draft } from './draft.js' */

/** @template Reply @param {Draft} draft @param {(key: string) => Promise<Reply>} send */
export async function submitOnce(draft, send) {
  const reply = await send(draft.submissionKey).catch(error => {
    if (!(error instanceof ApiError && error.code === 'idempotencyKeyReused')) throw error;

    // The form has been changed since a try that did arrive, so this is another job.
    draft.submissionKey = randomKey();
    return send(draft.submissionKey);
  });
  draft.submissionKey = randomKey();
  draft.isSent = true;
  return reply;
}
