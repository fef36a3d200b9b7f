import type { components } from "./schema";

/** The server's own types, generated from its schema by `make types`. */
export type Api = components["schemas"];
