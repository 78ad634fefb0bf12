/** The files of the package that a browser needs. The build writes this module. */
declare module "#bundled" {
  export const version: string;
  /** The text of each file, by its path in the package. */
  export const texts: Record<string, string>;
}

declare module "#sources" {
  /** The source of each file of the numerics, whose loops become WebAssembly. */
  export const sources: Record<string, string>;
}
