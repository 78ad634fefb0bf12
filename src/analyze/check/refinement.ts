import type { Grid } from "../grid.ts";
import type { Orders } from "../orders.ts";
import { type Claim, type Conjecture, unchecked } from "./claim.ts";

export const expectedOrders = ({ value }: Claim<Orders>, _grid?: Grid): Conjecture<Orders> => ({
  derived: value,
  test: () => unchecked("only a refinement of the problem shows it, as `converge` makes"),
});
