/** The distinct equations of a plain layout, by the names under which it calls for them. */
import type { Row } from "../../derive/program/linearize.ts";
import type { Stage } from "../../derive/program/program.ts";
import { partsOf } from "../../derive/rewrite/form.ts";
import { T } from "../../model/jets.ts";
import { contains } from "../../symbolic/traverse.ts";
import type { StageWriter } from "../loops/writer.ts";
import type { Context } from "../text/context.ts";
import { type Members, members, record } from "../text/literal.ts";
import { holdsAtAnyLevel, type Placed, PlainRows } from "./rows.ts";

export class Equations {
  private readonly named = new Map<string, Placed & { key: string; isInner: boolean }>();
  private readonly rows: PlainRows;

  /** `stages` are all those that have the layout. */
  constructor(
    private readonly context: Context,
    private readonly stages: readonly Stage[],
  ) {
    this.rows = new PlainRows(context);
  }

  /** The rows of an equation in all the stages. */
  rowsOf({ rows }: Pick<Placed, "rows">): Row[] {
    return this.stages.flatMap((stage) => rows(stage));
  }

  /**
   * The name of an equation. Those with the same rows in every stage are one. If the `wanted` name is taken, the field or
   * the `side` is added to it. Only the equations at the boundary have a side.
   */
  place(placed: Placed, wanted: string, side?: string): string {
    const ids = this.rowsOf(placed).map(({ equation }) => equation.id);
    const key = String([Boolean(placed.region), ...ids]);
    const [known] = [...this.named].find(([, other]) => other.key === key) ?? [];
    if (known) return known;
    const { field } = placed.law;
    const rival = this.named.get(wanted);
    const stem = rival && rival.law.field !== field ? `${wanted}, for ${field}` : wanted;
    let name = this.named.has(stem) && side ? `${stem}, ${side}` : stem;
    for (let count = 2; this.named.has(name); count++) name = `${stem} (${count})`;
    this.named.set(name, { ...placed, key, isInner: !side });
    return name;
  }

  /** A stage that is made by `call`, with its equations after some `others` of its members. */
  of(stage: Stage, name: string, call: string, others: Members): ReturnType<StageWriter> {
    const { context } = this;
    const isLone = ({ law }: Placed) => Boolean(stage.start) && holdsAtAnyLevel(stage, law);
    const entries = [...this.named].map(([key, placed]) => {
      const role = !placed.isInner ? "end" : isLone(placed) ? "constraint" : name;
      return [key, this.rows.entry(stage, placed, role)];
    });
    const table = record(Object.fromEntries(entries));
    const isShared = stage.combination && this.stages.length > 1;
    const equations = isShared ? context.define("laws", table, { heading: [""] }) : table;
    const isTimed = [...this.named.values()].some((each) => isLone(each) && contains(partsOf(each.law)[0], T));
    const times = isTimed && context.list(stage.unknowns.map(({ time }) => time));
    const { weights, heading } = this.rows.weights(stage);
    return { call, members: members({ ...others, times, equations, weights }), before: heading };
  }
}
