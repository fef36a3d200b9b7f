import { mountFlat } from "./flat";

export { instruct } from "./instruct";

export const mount = mountFlat;
