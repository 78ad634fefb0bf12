/** Babel's parser. The build bundles this file, since the package would bring ten times its size into an install. */
import { parse } from "@babel/parser";
import type { Program } from "@babel/types";

export const syntaxOf = (text: string): Program =>
  parse(text, { sourceType: "module", plugins: ["typescript"], attachComment: false }).program;
