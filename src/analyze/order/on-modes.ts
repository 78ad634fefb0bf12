/** The order in time is the rule's own, whatever the space. Where rows are too long to expand, series on Fourier modes still find it. */
import { derive } from "../../derive/derive.ts";
import type { LocalProgram } from "../../derive/program/program.ts";
import { unlessRefused } from "../../symbolic/attempt.ts";
import { derivedOrder } from "../spectral/derived-order.ts";

export function orderOnModes({ scheme, problem }: LocalProgram): number | undefined {
  return unlessRefused(() => {
    const whole = problem.unsplit ?? problem;
    const periodic = { ...whole, boundary: whole.boundary.map(() => undefined) };
    const program = derive({ ...scheme, space: { fourier: true }, boundary: undefined }, periodic);
    return (program.kind === "spectral" && derivedOrder(program)) || undefined;
  });
}
