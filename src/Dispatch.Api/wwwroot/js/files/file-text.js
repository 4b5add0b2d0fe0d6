// @ts-check
// A dropped file as text, and the line of it that a fault is about, so that it can be shown beside the message.
/** @import { DroppedFile } from './dropped-files.js' */

const LARGEST_FILE_BYTES = 4 << 20;
const LONGEST_LINE = 240;

/** Decodes as the service does: by a byte-order mark, else as UTF-8, else as Windows-1252. @param {DroppedFile} file */
export function textOf({ bytes = new Uint8Array() }) {
  const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/** @param {DroppedFile} file @returns {(place: string) => string | undefined} */
export function lineFinder(file) {
  const lines = (file.bytes?.length ?? 0) <= LARGEST_FILE_BYTES ? textOf(file).split(/\r\n|\r|\n/) : [];

  // A quoted line break would put a table's rows out of step with the file's lines.
  const rowsAreLines = lines.every(line => line.split('"').length % 2 === 1);
  return place => {
    const number = /^line (\d+)$/.exec(place)?.[1] ?? (rowsAreLines ? /^cell [A-Z]+(\d+)$/.exec(place)?.[1] : undefined);
    return lines[Number(number) - 1]?.slice(0, LONGEST_LINE);
  };
}
