/** The editors of the declarations, and the view of the generated code. */
import { autocompletion, type CompletionContext, closeBrackets } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { yaml } from "@codemirror/lang-yaml";
import { bracketMatching, LRLanguage, syntaxHighlighting } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { Annotation, EditorState, type Extension } from "@codemirror/state";
import { EditorView, hoverTooltip, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { parser } from "@lezer/javascript";
import { MAX_TEXT } from "../state.ts";
import type { Fault } from "../worker/main.ts";
import { create } from "./dom.ts";
import { helpAt, placeAfter, type Schema, wordsAt } from "./schema.ts";

/** Marks a change that nobody typed. */
const loaded = Annotation.define<boolean>();

const viewIn = (parent: HTMLElement, label: string, extensions: Extension) =>
  new EditorView({
    parent,
    extensions: [
      lineNumbers(),
      syntaxHighlighting(classHighlighter),
      EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
      extensions,
    ],
  });

export function setText(view: EditorView, text: string): void {
  const { doc } = view.state;
  if (String(doc) !== text)
    view.dispatch({ changes: { from: 0, to: doc.length, insert: text }, annotations: loaded.of(true) });
}

export const codeView = (parent: HTMLElement): EditorView =>
  viewIn(parent, "Generated solver", [
    EditorState.readOnly.of(true),
    LRLanguage.define({ parser: parser.configure({ dialect: "ts" }) }),
  ]);

interface Options {
  schema: Schema;
  /** The names that a key may have as its value, beyond those in the schema. */
  names(key?: string): Iterable<string>;
  onEdit(text: string): void;
  onTooLong(): void;
}

export function declarationEditor(parent: HTMLElement, label: string, options: Options): EditorView {
  const { schema } = options;

  function complete(context: CompletionContext) {
    const { from, text } = context.matchBefore(/[\w-]*/) ?? { from: context.pos, text: "" };
    const { path, atKey } = placeAfter(context.state.sliceDoc(0, from));
    if (!text && !context.explicit && (atKey || !context.matchBefore(/: $/))) return null;
    const words = new Set([...wordsAt(schema, path, atKey), ...(atKey ? [] : options.names(path.at(-1)))]);
    const described = (word: string) => ({ apply: `${word}: `, info: helpAt(schema, [...path, word]) });
    return {
      from,
      validFor: /^[\w-]*$/,
      options: [...words].map((label) => ({ label, ...(atKey && described(label)) })),
    };
  }

  const help = hoverTooltip(({ state }, at) => {
    const word = state.wordAt(at);
    if (!word || state.sliceDoc(word.to, word.to + 1) !== ":") return null;
    const text = helpAt(schema, placeAfter(state.sliceDoc(0, word.to + 1)).path);
    return text ? { pos: word.from, end: word.to, create: () => ({ dom: create("p", {}, text) }) } : null;
  });

  // Tab is left alone, so that it moves on through the page.
  return viewIn(parent, label, [
    yaml(),
    history(),
    bracketMatching(),
    closeBrackets(),
    autocompletion({ override: [complete], icons: false }),
    help,
    keymap.of([...defaultKeymap, ...historyKeymap]),
    EditorView.lineWrapping,
    EditorState.changeFilter.of(({ newDoc }) => newDoc.length <= MAX_TEXT || (options.onTooLong() ?? false)),
    EditorView.updateListener.of(({ docChanged, transactions, state }) => {
      if (docChanged && !transactions.some((each) => each.annotation(loaded))) options.onEdit(String(state.doc));
    }),
  ]);
}

/** Underlines the word at which a fault lies. Without a fault, it clears the mark. */
export function markFault(view: EditorView, fault?: Fault): void {
  const { doc } = view.state;
  const [, row = 1, column = 1] = (/:(\d+):(\d+)$/.exec(fault?.source ?? "") ?? []).map(Number);
  const line = doc.line(Math.min(row, doc.lines));
  const from = Math.min(line.from + column - 1, line.to);
  const to = view.state.wordAt(from)?.to ?? Math.min(from + 1, line.to);
  view.dispatch(setDiagnostics(view.state, fault ? [{ from, to, severity: "error", message: fault.message }] : []));
}
