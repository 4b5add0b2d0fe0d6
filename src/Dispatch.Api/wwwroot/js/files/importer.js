// @ts-check
// Has the service read dropped files, which stores nothing.
import { importFiles, query } from '../api.js';
import { contentOf } from './dropped-files.js';
/** @import { DroppedFile } from './dropped-files.js' */

/**
 * @param {Record<string, string>} options Those that hold for all files.
 * @param {AbortSignal} signal
 */
export const importer = (options, signal) =>
  /** Each dropped file brings its answers along. @param {(DroppedFile | File)[]} files */
  files => {
    const parameters = query(options);
    for (const { option, value } of files.flatMap(file => (file instanceof File ? [] : file.answers))) {
      if (!parameters.getAll(option).includes(value)) parameters.append(option, value);
    }
    return importFiles(files.map(file => (file instanceof File ? file : contentOf(file))), parameters, signal);
  };

/** @typedef {ReturnType<typeof importer>} Importer */
