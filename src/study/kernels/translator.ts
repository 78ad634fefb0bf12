/** Reads the loops of a file, and prints them for a back end. This loads a parser, so it is imported only on a cache miss. */
import { Kernel } from "../../emit/c/kernel.ts";
import { type Translation, Translator } from "../../emit/nests/translate.ts";
import type { Nest } from "../../emit/nests/tree.ts";
import { tidy } from "../../emit/text/code.ts";
import { wasmOf } from "../../emit/wasm/kernel.ts";
import { codeOf } from "../compile/code.ts";
import { host } from "../host.ts";

/** "checked" is C that checks every index. */
export type Language = "wasm" | "c" | "checked";

let translator: Translator | undefined;

/** A file of the numerics, or with its `source` a module. */
export function translate(language: Language, path: string, source?: string): Translation {
  // Callers of the numerics may pass one array twice, where a module has one for each purpose.
  const options = { checked: language === "checked", overlapping: source === undefined };
  const print = (nest: Nest, name: string) =>
    language === "wasm"
      ? btoa(
          wasmOf(nest, name)
            .map((byte) => String.fromCharCode(byte))
            .join(""),
        )
      : tidy(new Kernel(nest, name, options).print().join("\n"));
  translator ??= new Translator(host.numerics());
  const translation = translator.translate(path, source, print);
  return { ...translation, script: codeOf(translation.script) };
}
