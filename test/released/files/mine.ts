import { defineScheme } from "schemegen";

export default defineScheme({
  name: "mine",
  space: { basis: { bspline: 5 }, collocate: "knots" },
  time: { tableau: { A: [["5/12", "-1/12"], ["3/4", "1/4"]], b: ["3/4", "1/4"], c: ["1/3", 1] } },
});
