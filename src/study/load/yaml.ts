/** YAML and JSON as people type them, with the place of every entry. */
import {
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  type Node,
  parseDocument,
  type Scalar,
  type Document as Tree,
  visit,
  type YAMLMap,
} from "yaml";
import { InputError, type Mark } from "../../numerics/errors.ts";
import { fitsDouble } from "../../symbolic/decimals.ts";
import type { Text } from "../host.ts";

type Path = InputError["path"];

const DECIMAL = /^[-+]?[\d.]+(e[-+]?\d+)?$/i;
const MAX_ALIASES = 1000;
/** The sections whose keys are the author's own names. */
const NAMED = ["parameters", "definitions", "initial"];
const SAVE_AS_UTF8 = "Save the file as UTF-8.";
const FAULTS: Record<string, [reason: string, remedy: string]> = {
  TAB_AS_INDENT: ["this line is indented with a tab, and others with spaces.", "Indent with spaces."],
  MULTIPLE_DOCS: ["a second declaration starts here.", "Give each a file of its own."],
  RESOURCE_EXHAUSTION: ["this is nested too deeply.", "Check the brackets."],
  BAD_DQ_ESCAPE: ["a backslash cannot stand in double quotes.", "Write names without one, or use single quotes."],
};

/** Punctuation that YAML would take from a formula, and the non-characters that stand in for it meanwhile. */
const PUNCTUATION = ",:[]";
const STAND_INS = "\ufdd0\ufdd1\ufdd2\ufdd3";
const hide = (text: string) => text.replace(/[,:[\]]/g, (mark) => STAND_INS[PUNCTUATION.indexOf(mark)]);
const reveal = (text: string) => text.replace(/[\ufdd0-\ufdd3]/g, (mark) => PUNCTUATION[STAND_INS.indexOf(mark)]);

function revealComments(node: Node | Tree): void {
  node.comment &&= reveal(node.comment);
  node.commentBefore &&= reveal(node.commentBefore);
}

/** Lets a formula go without quotes though it has f(a, b), u[j, n] or test ? a : b in it. */
function protectFormulas(line: string): string {
  const characters = line.split("");
  let open: number[] = [];
  let hiddenFrom = line.length;
  const spans: [number, number][] = [];
  for (const { 0: mark, index } of line.matchAll(/[(){}"'#]/g)) {
    if (mark === "(") open.push(index);
    else if (mark !== ")") open = [];
    else if (open.length) spans.push([open.pop() ?? index, index]);
  }
  // The outer brackets come first, and those inside them have nothing left to hide.
  for (const [from, to] of spans.reverse()) {
    for (let i = from; i < to && to < hiddenFrom; i++) if (line[i] === ",") characters[i] = hide(",");
    hiddenFrom = Math.min(hiddenFrom, from);
  }
  return characters
    .join("")
    .replace(/(?<=\w)\[[\w ,+\-/\ufdd0]*\]/g, hide)
    .replace(/(?<=[\w)] ?)\?[^?:,{}[\]"'#]*:/g, hide);
}

/** Mends what has only one meaning. No character moves, so places in the result are places in the file. */
function mended(text: string): string {
  const tabsOnly = !/^ +[^\s#]/m.test(text);
  const isJson = /^(?:```.*)?\s*[{/]/.test(text);
  return text
    .replace(isJson ? /^(?:```|[ \t]*\/\/)/gm : /^```/gm, (start) => "#".padEnd(start.length))
    .replace(/^\t+/gm, (tabs) => (tabsOnly ? " ".repeat(tabs.length) : tabs))
    .replace(/^.*[(?[].*$/gm, protectFormulas);
}

/** The deepest entry on a path: its key, where it has one, and its value. */
function entryAt(node: unknown, [key, ...rest]: Path): { key: unknown; value: unknown } | undefined {
  const item = isSeq(node) && typeof key === "number" && node.items[key];
  if (item) return entryAt(item, rest) ?? { key: item, value: item };
  const pair = isMap(node) && node.items.find((each) => isScalar(each.key) && String(each.key.value) === key);
  if (!pair) return undefined;
  // A list of one may be written as its item.
  return entryAt(pair.value, rest) ?? (rest[0] === 0 ? { key: pair.value, value: pair.value } : pair);
}

/** Where a formula starts in a value that is that formula, or an equation with it as one side. */
function startIn({ value }: Scalar, formula: string): number {
  const text = String(value);
  const [first, last] = [text.indexOf(formula), text.lastIndexOf(formula)];
  if (first < 0) return -1;
  if (!text.slice(0, first).trim() && /^\s*(=|$)/.test(text.slice(first + formula.length))) return first;
  return /=\s*$/.test(text.slice(0, last)) && !text.slice(last + formula.length).trim() ? last : -1;
}

export class YamlFile {
  readonly data: unknown;
  readonly warnings: string[] = [];
  readonly tree: Tree;
  private readonly text: string;
  private readonly lines = new LineCounter();

  constructor(
    readonly file: string,
    { text, garbled }: Text,
  ) {
    this.text = text;
    // The library's own search for repeated keys takes quadratic time.
    const options = { prettyErrors: false, logLevel: "error", merge: true, uniqueKeys: false } as const;
    this.tree = parseDocument(mended(text), { ...options, lineCounter: this.lines });
    this.checkDashes();
    const [fault] = this.tree.errors;
    if (fault) {
      const [reason, remedy] = FAULTS[fault.code] ?? [
        `${reveal(fault.message).replace(/^./, (c) => c.toLowerCase())}.`,
        "Check the indentation and the brackets, and put quotes round text that has any of : [ ] { } # in it.",
      ];
      throw this.fault(fault.pos[0], reason, garbled.length ? SAVE_AS_UTF8 : remedy);
    }
    this.checkNodes(garbled);
    try {
      // A key with nothing after it is taken as left out.
      const reviver = (key: unknown, value: unknown) => (value === null && /\D/.test(String(key)) ? undefined : value);
      this.data = this.tree.toJS({ reviver, maxAliasCount: MAX_ALIASES });
    } catch {
      const reason = `its aliases refer to themselves, merge what is no map, or stand for more than ${MAX_ALIASES} copies.`;
      throw new InputError(reason, "Write the entries out.", [], file, undefined, "syntax");
    }
  }

  place(path: Path, mark?: Mark): string {
    return this.position(this.offsetOf(path, mark));
  }

  line(path: Path, mark?: Mark): Mark | undefined {
    const offset = this.offsetOf(path, mark);
    return offset === undefined ? undefined : this.lineAt(offset);
  }

  /** Puts back the punctuation of formulas, and refuses what YAML allows but its author cannot have meant. */
  private checkNodes(garbled: readonly string[]): void {
    revealComments(this.tree);
    const anchors = new Set<string | undefined>();
    visit(this.tree, {
      Node: (_, node) => {
        revealComments(node);
        if (!isAlias(node)) anchors.add(node.anchor);
        else if (!anchors.has(node.source))
          throw this.fault(node.range?.[0] ?? 0, "this alias has no anchor.", "Put text that starts with * in quotes.");
      },
    });
    visit(this.tree, {
      Scalar: (_, node) => {
        // A number with more digits than a double holds goes on as text, which is read exactly.
        if (typeof node.value === "number" && DECIMAL.test(node.source ?? "") && !fitsDouble(node.source ?? ""))
          node.value = node.source;
        if (typeof node.value !== "string") return;
        const value = reveal(node.value);
        node.value = value;
        if (this.warnings.length || !garbled.some((piece) => value.includes(piece))) return;
        const reading = `this is not UTF-8, and reads as "${value.slice(0, 40)}" in Windows-1252.`;
        this.warnings.push(`${this.position(node.range?.[0])}: ${reading} ${SAVE_AS_UTF8}`);
      },
      Map: (_, node) => this.checkKeys(node),
      Pair: (_, { key, value }) => {
        if (isScalar(key) && NAMED.includes(String(key.value)) && isMap(value)) this.requireValues(value);
      },
    });
  }

  /** A word processor turns the hyphen of a list into a dash or a bullet, which would be read as part of a formula. */
  private checkDashes(): void {
    const item = /^[^#\n]*:[ \t]*(?:#.*)?\r?\n(?:[ \t]*(?:#.*|- .*)?\r?\n)*[ \t]*(?=([–—−‐‑‒•·◦▪])[ \t\u00a0])/m.exec(
      this.text,
    );
    if (item)
      throw this.fault(
        item.index + item[0].length,
        `this line starts with "${item[1]}", which does not make a list.`,
        "Start each item with a plain hyphen. If a minus sign is meant, put the formula in quotes.",
      );
  }

  private checkKeys({ items }: YAMLMap): void {
    const seen = new Set<unknown>();
    for (const { key, value } of items) {
      if (!isScalar(key)) continue;
      const [at = 0] = key.range ?? [];
      if (seen.has(key.value)) throw this.fault(at, `"${key.value}" is given twice.`, "Keep one.");
      seen.add(key.value);
      if (value === null && /^\d|[:=]/.test(reveal(String(key.value)))) {
        const remedy = "Write `name: value`, with a space after the colon and a point in decimals.";
        throw this.fault(at, "this entry has no name, or no value.", remedy);
      }
    }
  }

  private requireValues({ items }: YAMLMap): void {
    const { key } = items.find(({ value }) => isScalar(value) && value.value === null) ?? {};
    if (isScalar(key))
      throw this.fault(key.range?.[0] ?? 0, `${key.value} has no value.`, "Give it one, or remove it.");
  }

  private offsetOf(path: Path, mark?: Mark): number | undefined {
    const { key, value } = entryAt(this.tree.contents, path) ?? {};
    // A fault in a definition comes to light in the entry that uses it.
    const inFormula = mark && ((isNode(value) ? this.find(value, mark) : undefined) ?? this.find(this.tree, mark));
    return inFormula ?? (isNode(key) ? key.range?.[0] : undefined);
  }

  /** A value's characters come in order in its source, among quotes, escapes and folded lines. */
  private find(root: Node | Tree, { text, at }: Mark): number | undefined {
    let found: number | undefined;
    visit(root, {
      Scalar: (role, node) => {
        const start = role === "key" ? -1 : startIn(node, text);
        if (start < 0 || !node.range) return undefined;
        const [from, to] = node.range;
        found = node.type?.startsWith("BLOCK") ? this.text.indexOf("\n", from) : from;
        const value = String(node.value);
        for (const character of value.slice(0, start + at).replace(/\s/g, "")) {
          const next = this.text.indexOf(character, found);
          if (next >= 0 && next < to) found = next + character.length;
        }
        if (found === from && node.type?.startsWith("QUOTE")) found++;
        while (found < to && /\s/.test(this.text[found])) found++;
        return visit.BREAK;
      },
    });
    return found;
  }

  private position(offset?: number): string {
    if (offset === undefined) return this.file;
    const { line, col } = this.lines.linePos(offset);
    return `${this.file}:${line}:${col}`;
  }

  private lineAt(offset: number): Mark {
    const { line, col } = this.lines.linePos(offset);
    return { text: this.text.split("\n")[line - 1] ?? "", at: col - 1 };
  }

  private fault(offset: number, reason: string, remedy: string): InputError {
    return new InputError(reason, remedy, [], this.position(offset), this.lineAt(offset), "syntax");
  }
}
