import { withFallback } from "../fallback";
import { mountFlat } from "./flat";

export { instruct } from "./instruct";

export const mount = withFallback(() => import("./solid"), mountFlat);
