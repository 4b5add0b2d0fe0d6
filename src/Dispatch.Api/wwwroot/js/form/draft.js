// @ts-check
// All that the user has put into a form. The form is built from it, so it outlasts Back, a change of key and a reload.
/** @import { DroppedFile } from '../files/dropped-files.js' */

/**
 * @typedef {object} Draft
 * @property {string} id
 * @property {string} address Of its form.
 * @property {string} [base] The option that is chosen in the list of systems.
 * @property {DroppedFile[]} files
 * @property {Record<string, { text: string, over: string }>} typed By field: what was typed, and what the source said at the time.
 * @property {UnitChange[]} unitChanges
 * @property {string} submissionKey The idempotency key, which is renewed once a job is known to have been made with it.
 * @property {boolean} [isSent]
 */

/** @typedef {{ id: string, online?: boolean, maxMw?: string }} UnitChange The maximum is as it was typed. */

const DRAFTS_ITEM = 'dispatch.drafts';
const MOST_DRAFTS = 10;

/** A tab may store about five million characters, and base64 takes four for three bytes. */
const MOST_STORED_BYTES = 3_000_000;

/** The newest first. @type {Draft[]} */
let drafts = load();
addEventListener('pagehide', save);

/** As 32 hexadecimal digits. crypto.randomUUID is missing from a page that is served without TLS. */
export const randomKey = () => [...crypto.getRandomValues(new Uint8Array(16))].map(byte => byte.toString(16).padStart(2, '0')).join('');

/** The draft of this entry in the browser's history. A new entry goes on with the form's last draft, unless that has been sent. */
export function currentDraft() {
  const ofThisForm = drafts.filter(draft => draft.address === location.hash);
  const [last] = ofThisForm;
  const found = ofThisForm.find(draft => draft.id === history.state?.draftId) ?? (last?.isSent ? undefined : last);
  return found ? adopt(found) : newDraft();
}

export const newDraft = () =>
  adopt({ id: randomKey(), address: location.hash, files: [], typed: {}, unitChanges: [], submissionKey: randomKey() });

/** @param {Draft} draft */
function adopt(draft) {
  drafts = [draft, ...drafts.filter(other => other !== draft)].slice(0, MOST_DRAFTS);
  history.replaceState({ draftId: draft.id }, '');
  return draft;
}

/** A file for which there is no room keeps its name, so that the form can ask for it again. */
function save() {
  let roomBytes = MOST_STORED_BYTES;
  sessionStorage.setItem(DRAFTS_ITEM, JSON.stringify(drafts, (_, value) => {
    if (!(value instanceof Uint8Array)) return value;
    if (value.length > roomBytes) return undefined;

    roomBytes -= value.length;
    return btoa(Array.from(value, byte => String.fromCharCode(byte)).join(''));
  }));
}

/** @returns {Draft[]} */
function load() {
  return JSON.parse(sessionStorage.getItem(DRAFTS_ITEM) ?? '[]', (name, value) =>
    (name === 'bytes' ? Uint8Array.from(atob(value), character => character.charCodeAt(0)) : value));
}
