/**
 * All that a study needs of the platform that it runs on. Each entry point of the package hands its own host to `useHost`,
 * so the studies themselves import nothing of Node's. A host refuses what it cannot do with an `InputError`.
 */
import type { SolverOptions } from "../numerics/module/setup.ts";
import type { Report } from "../report/document/blocks.ts";
import type { SolverModule } from "./compile/compiled.ts";
import type { Translate } from "./kernels/translator.ts";
import type { CheckpointFiles, CheckpointOptions } from "./run/checkpoint.ts";
import type { Recorder } from "./run/observers.ts";

/** What the catalogue holds. */
export type Kind = "scheme" | "problem" | "tableau" | "reconstruction" | "flux" | "paper";

export interface Text {
  text: string;
  /** Pieces that were read as Windows-1252, and look like no Western text. */
  garbled: string[];
}

export interface Host {
  /** The version of the package. */
  version: string;
  /** The file of each entry of the catalogue, by its name, in alphabetical order. */
  catalogue(kind: Kind): ReadonlyMap<string, string>;
  /** The file for a catalogue name or a path. A path starts from the folder of the file `beside`, if that is given. */
  find(kind: Kind, name: string, beside?: string): string;
  /** A file that a program wrote, in UTF-8. */
  read(file: string): string;
  /** A file that a person wrote, in whatever encoding their editor chose. */
  readTyped(file: string): Text;
  /** The file of a table, from the folder of the problem's file `beside`. It may lie elsewhere only if the user allows that. */
  readTable(path: string, beside?: string): { file: string; text: string };
  template(name: string): string;
  /** Runs a file of code in which `schemegen` stands for `library`, and gives its exports. */
  importFile(file: string, library: object): Promise<Record<string, unknown>>;

  /** A key for the cache, which also changes with the generator. There is none for what cannot be cached. */
  keyOf(...parts: unknown[]): string | undefined;
  /** The JSON data that `make` gives, from the cache if they are there. They are stored unless `keep` then says no. */
  cached<T>(key: string | undefined, make: () => T | Promise<T>, keep?: () => boolean): Promise<T>;

  /** Runs an emitted module, given as CommonJS. */
  load(code: string): SolverModule;
  /** What turns loops into kernels, for WebAssembly or C. */
  translator(): Promise<{ translate: Translate }>;
  /** A browser has no TypeScript compiler. */
  typescript?(): Promise<{ typeCheck(source: string): void; inlineNumerics(source: string): string }>;
  native(): Promise<{
    loadNative(source: string, options: { threads?: number }): Promise<SolverModule>;
    sourceInC(source: string): Promise<string>;
  }>;

  /** Gives the event loop a turn, so that signals and messages are heard. */
  pause(): Promise<void>;
  /** The processor time that the program has used so far. */
  cpuSeconds(): number;
  /** Refuses a solver that cannot fit in memory. */
  requireMemory(module: SolverModule, options: SolverOptions): void;

  recorder(): Promise<Recorder>;
  /** Reads the checkpoint to resume, and refuses at once one that may not be written. */
  checkpoints(
    options: CheckpointOptions,
    inputs: readonly unknown[],
    outputs: readonly string[],
  ): Promise<CheckpointFiles>;
  /** A report as one HTML page. */
  page(report: Report): Promise<string>;
  /**
   * Refuses at once a path that cannot be written or is one of the inputs, and gives a function that writes there. With
   * `replaces`, it also refuses a file that lacks a mark, and says what that file is `otherwise`.
   */
  target(
    path: string,
    inputs: readonly unknown[],
    replaces?: { mark: RegExp; otherwise: string },
  ): Promise<(text: string) => void>;
}

export let host: Host;

export function useHost(given: Host): void {
  host = given;
}

export const isCodeFile = (file: string): boolean => /\.[cm]?[jt]s$/i.test(file);

/** The paths that the tables of a declaration name, before it has been checked. */
export const tablePathsIn = (data: unknown): string[] =>
  Object.values((data as { tables?: Record<string, { file?: unknown } | null> } | null)?.tables ?? {}).flatMap(
    (table) => (typeof table?.file === "string" ? table.file : []),
  );
