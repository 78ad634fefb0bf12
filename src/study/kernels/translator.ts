/** Reads the loops of a file, and prints them for a back end. */
import { Kernel } from "../../emit/c/kernel.ts";
import { type Translation, Translator } from "../../emit/nests/translate.ts";
import type { Nest } from "../../emit/nests/tree.ts";
import { tidy } from "../../emit/text/code.ts";
import { wasmOf } from "../../emit/wasm/kernel.ts";
import { codeOf } from "../compile/code.ts";

/** "checked" is C that checks every index. */
export type Language = "wasm" | "c" | "checked";

/** Translates a file of the numerics, or with its `source` a module. */
export type Translate = (language: Language, path: string, source?: string) => Translation;

const inBase64 = (bytes: number[]) => btoa(bytes.map((byte) => String.fromCharCode(byte)).join(""));

/** `numerics` has the source of each of their files, by its path from "/numerics/" on. */
export function translatorOf(numerics: Record<string, string>): Translate {
  const translator = new Translator(numerics);
  return (language, path, source) => {
    // Callers of the numerics may pass one array twice, where a module has one for each purpose.
    const options = { checked: language === "checked", overlapping: source === undefined };
    // A module sums in any order only to see that all is finite, so WebAssembly changes no bit of a result.
    const print = (nest: Nest, name: string) =>
      language === "wasm"
        ? inBase64(wasmOf(nest, name, source !== undefined))
        : tidy(new Kernel(nest, name, options).print().join("\n"));
    const translation = translator.translate(path, source, print);
    return { ...translation, script: codeOf(translation.script) };
  };
}
