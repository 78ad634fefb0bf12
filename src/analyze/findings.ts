/** What the analysis has found of a scheme on a problem. */
import type { Orders } from "./order/orders.ts";
import type { Powers } from "./order/paths.ts";
import type { Transport } from "./problem/transport.ts";
import type { Stability } from "./stability/stability.ts";

/** A verdict is plain data, so that it can be stored. */
export interface Verdict {
  order: Orders;
  /** The powers in each leading term of the truncation error that was derived. */
  truncation: readonly Powers[];
  stability?: Stability;
  /** Present where a steep front would leave wiggles on this grid. */
  transport?: Transport;
  /** The warning of an unstable step comes last. */
  warnings: string[];
  /** Those of the warnings that no change of dt or of the grid would mend, but another scheme might. */
  faults?: string[];
  /** Those of the warnings that rest on the derived orders. */
  ofOrder: string[];
  /** What else sets the order, and needs no warning. */
  remarks?: string[];
}
