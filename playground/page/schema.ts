/** What the JSON Schemas say of a place in a declaration, which need not be finished. */

export interface Schema {
  $ref?: string;
  description?: string;
  definitions?: Record<string, Schema>;
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  items?: Schema | Schema[];
  anyOf?: Schema[];
  allOf?: Schema[];
  type?: string | string[];
  enum?: unknown[];
  const?: unknown;
}

const TOKEN = /#.*|"[^"\n]*"(?!:)|'[^'\n]*'|\n(?: |- )*|([\p{L}\w$]+)"?:(?=\s|$)|[{}[\](),]/gu;

/** The keys that lead to the end of a text. Lists are passed through. A parser would give up on what is half typed. */
export function placeAfter(text: string): { path: string[]; atKey: boolean } {
  // A line that is blank, or only a comment, closes nothing.
  const filled = text.replace(/\n *(#.*)?(?=\n)/g, "");
  const open: { key?: string; indent?: number; bracket?: string }[] = [{ indent: 0 }];
  for (const [token, key] of filled.matchAll(TOKEN)) {
    const top = open[open.length - 1];
    if (key) top.key = key;
    else if ("{[(".includes(token)) open.push({ bracket: token });
    else if ("}])".includes(token) && top.bracket) open.pop();
    else if (token === "," && top.bracket) top.key = undefined;
    else if (token[0] === "\n" && !top.bracket) {
      const indent = token.length - 1;
      while (Number(open.at(-1)?.indent) >= indent) open.pop();
      open.push({ indent });
    }
  }
  const { key, bracket = "{" } = open[open.length - 1];
  return { path: open.flatMap((each) => each.key ?? []), atKey: !key && bracket === "{" };
}

/** Every form that the entry at `path` may take. */
export function formsAt(root: Schema, path: readonly string[]): Schema[] {
  const forms = (schemas: Schema[]) => {
    const all = new Set(schemas);
    for (const { $ref, anyOf = [], allOf = [], items = [] } of all) {
      const target = $ref && root.definitions?.[$ref.replace(/.*\//, "")];
      for (const each of [target || [], anyOf, allOf, items].flat()) all.add(each);
    }
    return [...all];
  };
  const inner = ({ properties = {}, additionalProperties: other }: Schema, key: string) =>
    Object.hasOwn(properties, key) ? properties[key] : typeof other === "object" ? other : [];
  return path.reduce((outer, key) => forms(outer.flatMap((each) => inner(each, key))), forms([root]));
}

export const helpAt = (root: Schema, path: readonly string[]): string | undefined =>
  formsAt(root, path).find(({ description }) => description)?.description;

/** The keys, or else the values, that may stand at a place. */
export function wordsAt(root: Schema, path: readonly string[], atKey: boolean): string[] {
  const words = formsAt(root, path).flatMap((form) =>
    atKey
      ? Object.keys(form.properties ?? {})
      : (form.enum ?? form.const ?? (form.type === "boolean" ? [true, false] : [])),
  );
  return [...new Set(words.map(String))].filter((word) => word !== "$schema");
}
