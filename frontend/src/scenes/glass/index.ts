import { withFallback } from "../fallback";
import { mountFlat } from "./flat";
import "./glass.css";

export { instruct } from "./instruct";

export const mount = withFallback(() => import("./solid"), mountFlat);
