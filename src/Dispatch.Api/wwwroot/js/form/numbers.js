// @ts-check
// Numbers as people type and paste them: 2630.5, 2,630.5, 2 630,5.

/** @typedef {{ values: number[], hasThousandsComma: boolean }} Reading */

const WITH_POINT = /^[+-]?((\d+|[1-9]\d{0,2}([,'\s]\d{3})+)(\.\d*)?|\.\d+)(e[+-]?\d{1,2})?$/i;

/** @param {string} text */
const withPoint = text => (WITH_POINT.test(text) ? Number(text.replace(/[,'\s]/g, '')) : NaN);

/** @param {string} text */
const withComma = text => withPoint(text.replace(/[.,]/g, mark => (mark === '.' ? ',' : '.')));

/** "2,630" has two readings, and gets the one in which the console itself writes numbers. @param {string} text @returns NaN for none. */
export const readNumber = text => readNumbers([text])?.values[0] ?? NaN;

/** All share one decimal mark: a point, unless one of them needs a comma. @param {string[]} texts @returns {Reading | undefined} */
export function readNumbers(texts) {
  const read = [withPoint, withComma].find(reader => texts.every(text => Number.isFinite(reader(text))));
  return read && { values: texts.map(read), hasThousandsComma: read === withPoint && texts.some(text => text.includes(',')) };
}
