import { AXES } from "../../model/jets.ts";

/** "mesh", "meshY", "meshZ". */
export const perAxis = (name: string, axis: number): string => (axis ? name + AXES[axis].toUpperCase() : name);
