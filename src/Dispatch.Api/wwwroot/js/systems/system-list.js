// @ts-check
// The stored systems, to solve or to delete.
import { addressOf } from '../address.js';
import { deleteSystem, listSystems } from '../api.js';
import { box, button, element, fill, hint, link, pageHeading } from '../dom.js';
import { whole } from '../format.js';
import { hasStatus } from '../http.js';
import { DataTable, numberColumn, textColumn } from '../parts/data-table.js';
import { attempt } from '../parts/notices.js';
import { toTheSecond } from '../time.js';
/** @import { SystemEntry } from '../types.js' */

/** @param {SystemEntry} entry */
const nameOf = entry => entry.name ?? entry.id;

/** @param {HTMLElement} view @param {AbortSignal} signal */
export async function showSystemList(view, signal) {
  let stored = (await listSystems(signal)).filter(entry => !entry.builtIn);
  const errors = box('stack');
  const empty = element('p', { className: 'empty' }, 'No system is stored. To store one, drop its files in New job.');

  /** @type {DataTable<SystemEntry>} */
  const table = new DataTable('systems', [
    { title: 'System', value: nameOf, show: entry => link(nameOf(entry), addressOf('new', { system: entry.id })) },
    numberColumn('Units', entry => entry.unitCount, whole),
    numberColumn('Buses', entry => entry.busCount, whole, 'wide-only'),
    textColumn('Id', entry => entry.id, 'desk-only'),
    { title: 'Stored', className: 'laptop-only', value: entry => entry.createdAt, show: entry => toTheSecond(entry.createdAt ?? 0) },
    {
      title: 'Action',
      show: entry => button('Delete', () => confirmDeletion(entry), { className: 'small', ariaLabel: `Delete ${nameOf(entry)}` }),
    },
  ]);

  function show() {
    table.show(stored).hidden = stored.length === 0;
    empty.hidden = stored.length > 0;
  }

  /** @param {SystemEntry} entry */
  async function confirmDeletion(entry) {
    if (!confirm(`Delete ${nameOf(entry)}? Its jobs keep their results, but no new job can name its id, ${entry.id}.`)) return;

    await attempt(errors, async () => {
      await deleteSystem(entry.id).catch(error => hasStatus(error, 404) || Promise.reject(error));
      stored = stored.filter(other => other !== entry);
      show();
      view.focus({ preventScroll: true });
    });
  }

  show();
  fill(
    view,
    pageHeading('Stored systems'),
    hint('Choose one to start a job with it.'),
    box('panel', table.element, empty),
    box('stack in-sight', errors),
  );
}
