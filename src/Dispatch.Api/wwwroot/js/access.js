// @ts-check
// The top bar's connection light and its dialog for the API key.
import { byId } from './dom.js';
import { connection, hasKey, setKey } from './http.js';

/** @param {() => void} onKeyChange */
export function setUpAccess(onKeyChange) {
  const dialog = byId('key-dialog', HTMLDialogElement);
  const form = byId('key-form', HTMLFormElement);
  const input = byId('key-input', HTMLInputElement);
  const reason = byId('key-reason', HTMLElement);
  const light = byId('connection', HTMLElement);

  /** @param {string} text @param {string} tone */
  function showState(text, tone) {
    if (light.textContent !== text) Object.assign(light, { textContent: text, className: `connection ${tone}` });
  }

  /** @param {string} why */
  function ask(why) {
    reason.textContent = why;
    if (!dialog.open) dialog.showModal();
  }

  connection.addEventListener('connected', () => showState('Connected', 'good'));
  connection.addEventListener('failing', () => showState('Service fault', 'bad'));
  connection.addEventListener('disconnected', () => showState('No connection', 'bad'));
  connection.addEventListener('unauthorized', () => {
    showState('Key needed', 'caution');
    ask(hasKey() ? 'The service does not accept the key that was given.' : 'This service needs a key.');
  });
  byId('key-button', HTMLButtonElement).onclick = () => ask('');
  form.onsubmit = event => {
    event.preventDefault();
    const choice = event.submitter?.getAttribute('value');
    const key = input.value.trim();
    form.reset();
    dialog.close();
    if (choice !== 'close') {
      setKey(choice === 'forget' ? '' : key);
      onKeyChange();
    }
  };
}
