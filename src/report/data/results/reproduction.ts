/** Published figures beside computed ones. */
import type { Case, Standing } from "../../../model/published.ts";
import type { InputCode, RunCode } from "../../../numerics/errors.ts";

export type Setting = Pick<Case, "scheme" | "problem" | "cells" | "until" | "quantity" | "field" | "at" | "note"> &
  Required<Pick<Case, "table" | "parameters" | "schemeParameters" | "dt" | "over" | "independent">> & {
    /** Null where the paper prints no figure. */
    published: number | null;
  };

export interface Row extends Setting {
  computed: number | null;
  /** How the computed figure compares with the published one. */
  standing: Standing | "unprinted" | "failed";
  /** Whether it agrees with the independent figure; null if there is none. */
  agrees: boolean | null;
  error?: string;
  code?: InputCode | RunCode;
}

export interface LeftOut {
  /** The measure is the paper's own; the run takes hours; or the rows are not among the quick ones. */
  reason: "measure" | "length" | "sample";
  count: number;
  tables: string[];
  quantities: string[];
}

export interface PaperPlan {
  paper: string;
  source: string;
  /** The definitions of the measures. */
  quantities: Record<string, string>;
  leftOut: LeftOut[];
  rows: Setting[];
}

export interface PaperReport extends PaperPlan {
  rows: Row[];
}

export interface Reproduction {
  papers: PaperReport[];
}
