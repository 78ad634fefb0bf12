/** Equations that are integrals against test functions, where no stencil can stand for those. */

import type { SiteGroup } from "../../../derive/boundary/layout.ts";
import {
  COORDINATES,
  type Jet,
  jetOf,
  jetSymbol,
  mapJets,
  ordersOf,
  shiftOf,
  show,
  withOrders,
} from "../../../model/jets.ts";
import { SIDES, sideName } from "../../../model/problem/sides.ts";
import { add, type Expr, mul, sum, sym, ZERO } from "../../../symbolic/expr.ts";
import { groupBy } from "../../../symbolic/lists.ts";
import { joined } from "../notation/formulas.ts";
import type { Equations } from "./band.ts";
import type { Matrices } from "./matrices.ts";
import { levelText } from "./names.ts";
import type { Nodes } from "./nodes.ts";
import type { LinearForm } from "./sides.ts";

/** On elements, a shifted jet is the limit from one side of a face. At a side of the domain, the other limit lies `outside`. */
const withLimits = (e: Expr, name: (jet: Jet) => string, outside = 0) =>
  mapJets(e, (jet) => {
    const [by, inner] = [shiftOf(jet).find(Boolean) ?? outside, name({ ...jet, shift: undefined })];
    return sym(by ? `${by < 0 ? "before" : "after"}(${inner})` : inner, "~node");
  });

/** The name of some derivatives of a function of the basis. */
const basisFunction = (letter: string, orders: readonly number[]) =>
  show(jetSymbol(withOrders({ field: letter, x: 0, t: 0 }, orders)));

export const hasFaces = (groups: readonly { group: SiteGroup }[]): boolean =>
  groups.some(({ group }) => group.element?.region.faces !== undefined);

export class WeakForm {
  constructor(
    private readonly nodes: Nodes,
    private readonly groups: Equations["groups"],
  ) {}

  /** One side of an equation, for the test function j. */
  side(row: number, side: 0 | 1): string {
    return this.integrals(row, side, ({ weights, rest }, outside) =>
      this.written(add(rest, ...[...weights].map((term) => mul(...term))), outside),
    );
  }

  /** The same side as matrices times vectors. The entries are integrals too. */
  inMatrices(row: number, side: 0 | 1, matrices: Matrices): string {
    const { nodes } = this;
    const { A, B, M, K, f, q, phi } = nodes.letters;
    const vectorOf = ({ field, level }: Jet) => nodes.nameOf(field) + (level ? `[${levelText(level)}]` : "");
    const jets = this.groups.flatMap(({ rows }) => [...rows[row][side].weights.keys()].map((jet) => jetOf(jet) as Jet));
    const named = (letter: string, indices: string, entry: string) => {
      const [known] = Object.entries(matrices.entries).find(([, other]) => other === entry) ?? [];
      const name = known?.replace(indices, "") ?? matrices.newName(letter);
      matrices.entries[name + indices] = entry;
      return name;
    };
    const terms = [...new Set(jets.map(vectorOf))].map((vector) => {
      const entry = this.integrals(row, side, ({ weights }) => {
        const inVector = [...weights].filter(([jet]) => vectorOf(jetOf(jet) as Jet) === vector);
        return sum(
          inVector.map(([jet, weight]) =>
            mul(
              this.written(weight),
              withLimits(jet, (each) => `${basisFunction(phi, ordersOf(each))}[k]`),
            ),
          ),
        );
      });
      return `${named((nodes.stepped ? [A, B] : [M, K])[side], "[j,k]", entry)}*${vector}`;
    });
    const rest = this.integrals(row, side, (each) => this.written(each.rest));
    return joined(rest === "0" ? terms : [...terms, named(side ? f : q, "[j]", rest)]);
  }

  private written(e: Expr, outside = 0): Expr {
    return withLimits(this.nodes.at(e), (jet) => show(jetSymbol(jet)), outside);
  }

  private integrals(row: number, side: 0 | 1, part: (side: LinearForm, outside: number) => Expr): string {
    const all = groupBy(this.groups, ({ group }) => this.integral(group));
    const terms = [...all].flatMap(([integral, groups]) => {
      const end = hasFaces(this.groups) ? groups[0].group.element?.region.side?.[1] : undefined;
      const e = sum(groups.map(({ rows }) => part(rows[row][side], end === undefined ? 0 : 2 * end - 1)));
      const text = this.nodes.text(e);
      return e === ZERO ? [] : integral.replace("#", () => (e.kind === "sum" && integral !== "#" ? `(${text})` : text));
    });
    return joined(terms);
  }

  /** How a group takes its terms, which stand at the #. */
  private integral({ element }: SiteGroup): string {
    const { region, test } = element ?? {};
    const phi = `${basisFunction(this.nodes.letters.phi, test?.orders ?? [])}[j]`;
    if (region && region.weighting !== "galerkin") return "#";
    if (region?.side) return `on(#*${phi}, ${sideName(region.side[0], SIDES[region.side[1]])})`;
    if (region?.faces === undefined) return `integral(#*${phi})`;
    return `faces(#*${test?.jump ? "jump" : "mean"}(${phi}), ${show(COORDINATES[region.faces])})`;
  }
}
