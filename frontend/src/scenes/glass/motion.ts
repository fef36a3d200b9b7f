import type { Api } from "../../api/types";
import type { Motion } from "../animate";

export type State = Api["GlassScene"];
export type Key = "reach" | "closure" | "fill" | "pouring" | "slip";

export const motion: Motion<State, Key> = {
  lagMs: 80,
  target: (state) => ({
    reach: state.reach,
    closure: state.closure,
    fill: state.fill,
    pouring: Number(state.pouring),
    slip: Number(state.slipped),
  }),
  report: (state, shown) => ({
    hand: state.hand,
    reach: shown.reach,
    closure: shown.closure,
    fill: shown.fill,
    pouring: state.pouring,
    slipped: state.slipped,
    locked: state.locked,
    imagine: state.imagine,
    outcome: state.outcome,
  }),
};
