/** What a kernel and its caller agree on. Places are in bytes from the start of the memory. */

/** The numbers of a call come first, as doubles. Then comes a word that is 1 if no written array overlaps another. */
export const DISTINCT = 2 ** 15;
/** The address of each array, as a word. */
export const ADDRESSES = DISTINCT + 4;
/** The arrays lie from here on. */
export const RESERVED = 2 ** 16;

/** The functions that have no instruction, by their operators. They are those of JavaScript, to the last bit. */
export const IMPORTS = {
  ...Object.fromEntries(Object.getOwnPropertyNames(Math).map((name) => [`Math.${name}`, Reflect.get(Math, name)])),
  "**": Math.pow,
  "%": (a: number, b: number) => a % b,
  "|": (a: number) => a | 0,
};
