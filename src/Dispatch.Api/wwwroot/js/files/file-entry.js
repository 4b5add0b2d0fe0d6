// @ts-check
// One dropped file in the form, with its faults, the questions that it raises and the answers that were given.
import { box, button, element, hint, select } from '../dom.js';
import { listOf, notice, placed } from '../parts/notices.js';
import { lineFinder } from './file-text.js';
/** @import { Fault, Question } from '../types.js' */
/** @import { Answer, DroppedFile } from './dropped-files.js' */

/**
 * @typedef {object} Actions
 * @property {() => void} remove
 * @property {() => void} restore
 * @property {(answer: Answer) => void} answer
 * @property {(answer: Answer) => void} withdraw
 */

/** @param {DroppedFile} file @param {Fault[]} faults @param {Question[]} questions @param {Actions} actions */
export function fileEntry(file, faults, questions, actions) {
  const small = (/** @type {string} */ label, /** @type {string} */ ariaLabel, /** @type {() => void} */ action) =>
    button(label, action, { className: 'small', ariaLabel });
  const remove = small('Remove', `Remove ${file.name}`, actions.remove);
  if (file.replacedBy) {
    const restore = small('Use it too', `Use ${file.name} too`, actions.restore);
    const name = box('', element('s', {}, file.name), hint(`Replaced by ${file.replacedBy}`));
    return box('file heading', name, box('actions', restore, remove));
  }

  const lineAt = faults.length > 0 ? lineFinder(file) : undefined;
  const items = listOf(faults, ({ pointer, detail }) => {
    const place = pointer.slice(`${file.name}, `.length);
    const line = lineAt?.(place);
    const asked = questions.filter(question => question.pointer === pointer && question.detail === detail);
    const choices = asked.map(question => answerControl(question, actions.answer));
    return placed(place, detail, line && element('code', { className: 'source-line' }, line), ...choices);
  });
  return box(
    'stack',
    box('file heading', file.name, remove),
    ...file.answers.map(answer =>
      box('heading', hint(`Read with ${answer.value}`), small('Undo', `Undo ${answer.value}`, () => actions.withdraw(answer)))),
    items && notice('bad', 'This file cannot be used yet.', '', items),
  );
}

/** With a button, since each arrow key changes a list's value. @param {Question} question @param {Actions['answer']} answer */
function answerControl({ option, candidates }, answer) {
  const ariaLabel = option === 'column' ? `Column for ${candidates[0].value.split('=').at(-1)}` : `Answer for ${option}`;
  const list = select(candidates.map(({ value, label }) => [value, label]), { ariaLabel });
  return box('actions answer', list, button('Use this', () => answer({ option, value: list.value })));
}
