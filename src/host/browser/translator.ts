/** The translator, with the sources that it reads. They are large, so a page fetches them only when a run needs them. */
import { sources } from "#sources";
import { translatorOf } from "../../study/kernels/translator.ts";

export const translate = translatorOf(sources);
