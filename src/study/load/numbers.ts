/** Options that are numbers, which may be given as constant expressions. */
import { itemsOf, numberOf, type Setting } from "../../model/settings.ts";
import { within } from "../../numerics/errors.ts";

export const optionalNumber = (key: string, given?: Setting): number | undefined =>
  given === undefined ? undefined : within([key], () => numberOf(given));

export const optionalNumbers = (key: string, given?: Setting): number[] | undefined =>
  given === undefined ? undefined : within([key], () => itemsOf(given).map(numberOf));

export const readCells = (given?: Setting): number[] | undefined => optionalNumbers("cells", given);
