/** The entry point of each thread of a sweep. */
import { workerData } from "piscina";
import { useHost } from "../../../study/host.ts";
import { outcomeOf, type Task } from "../../../study/sweep/outcome.ts";
import { nodeHost } from "../host.ts";

useHost(nodeHost);

export default (task: Task) => outcomeOf(workerData, task);
