// @ts-check
// Finds the line of a dropped text file that a fault is about, so that it can be shown beside the message.

const LARGEST_FILE_BYTES = 4 << 20;
const LONGEST_LINE = 240;

/** Decodes as the service does: by a byte-order mark, else as UTF-8, else as Windows-1252. @param {File} file */
export async function textOf(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/** @param {File} file @returns {Promise<(place: string) => string | undefined>} */
export async function lineFinder(file) {
  const lines = file.size <= LARGEST_FILE_BYTES ? (await textOf(file).catch(() => '')).split(/\r\n|\r|\n/) : [];

  // A quoted line break would put a table's rows out of step with the file's lines.
  const rowsAreLines = lines.every(line => line.split('"').length % 2 === 1);
  return place => {
    const number = /^line (\d+)$/.exec(place)?.[1] ?? (rowsAreLines ? /^cell [A-Z]+(\d+)$/.exec(place)?.[1] : undefined);
    return lines[Number(number) - 1]?.slice(0, LONGEST_LINE);
  };
}
