// @ts-check
import { getJobFile } from '../api.js';
import { button, element, fill } from '../dom.js';
import { errorNotice } from '../parts/notices.js';
/** @import { Job } from '../types.js' */

const KEEP_FILE_MS = 60_000;

/**
 * A plain link cannot carry the API key, so each file is fetched and then handed to the browser.
 * @param {Job} job
 * @param {HTMLElement} errors
 */
export function downloadButtons(job, errors) {
  const results = [['Excel', 'result?format=xlsx', '.xlsx'], ['CSV', 'result?format=csv', '.csv'], ['JSON', 'result', '.json']];
  return [...(job.result ? results : []), ['Request', 'request', '-request.json']].map(([label, part, ending]) => {
    const control = button(`↓ ${label}`, async () => {
      control.ariaDisabled = 'true';
      await getJobFile(job.id, part).then(file => save(file, `dispatch-${job.id}${ending}`), error => fill(errors, errorNotice(error)));
      control.ariaDisabled = null;
    }, { ariaLabel: `Download ${label}` });
    return control;
  });
}

/** @param {Blob} file @param {string} name */
function save(file, name) {
  const href = URL.createObjectURL(file);
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_FILE_MS);
}
