import { transform } from "sucrase";

/** Strips the types, which only `generate` checks. */
export const codeOf = (source: string): string =>
  transform(source, { transforms: ["typescript", "imports"], disableESTransforms: true }).code;
