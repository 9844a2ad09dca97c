// The figure that a supposition leads to.

import { figure } from "../base/words.js";

/** In a study it is of the function or scenario that then stands worst.
 * @param {{value: number | null, target: string | null}} supposed */
export const standing = ({ value, target }) =>
  value === null ? "cannot be calculated" : `${target ? `${target}: ` : ""}${figure(value)}`;
