// The single-file build loads ten times faster than the package's main entry, and has no types of its own.
declare module "mathjs/lib/browser/math.js" {
  import type { MathJsInstance } from "mathjs";

  const math: MathJsInstance;
  export default math;
}

declare module "nerdamer/nerdamer.core.js" {
  export default function nerdamer(text: string): { toString(): string };
}
