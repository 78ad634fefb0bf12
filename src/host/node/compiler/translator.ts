/** The translator, on the sources in the package. It loads a parser, so it is imported only on a cache miss. */
import { translatorOf } from "../../../study/kernels/translator.ts";
import { numericsSources } from "../package.ts";

export const translate = translatorOf(numericsSources());
