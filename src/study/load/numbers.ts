/** Options that are numbers or lists. A number may be given as a constant expression. */
import { itemsOf, numberOf, type Setting } from "../../model/settings.ts";
import { within } from "../../numerics/errors.ts";
import { plainName } from "../../symbolic/spelling.ts";

export const optionalNumber = (key: string, given?: Setting): number | undefined =>
  given === undefined ? undefined : within([key], () => numberOf(given));

export const optionalNumbers = (key: string, given?: Setting): number[] | undefined =>
  given === undefined ? undefined : within([key], () => itemsOf(given).map(numberOf));

export const readCells = (given?: Setting): number[] | undefined => optionalNumbers("cells", given);

/** The names of parameters, from a list or from "a,b". */
export const namesIn = (given: Setting = []): string[] => [
  ...new Set(itemsOf(given).map((name) => plainName(String(name).trim()))),
];
