import type { Api } from "../../api/types";
import type { Motion } from "../animate";

export type State = Api["GlassScene"];
export type Key = "reach" | "closure" | "fill" | "pouring" | "slip";

/**
 * The closure to draw. A slip is only one step, so it is drawn wider to be seen. Away from the glass
 * the fingers stay open, or they would close into its side.
 */
export function grip({ closure, reach, slip }: Record<Key, number>): number {
  return closure * reach ** 16 * (1 - 0.6 * slip);
}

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
    closure: grip(shown),
    fill: shown.fill,
    pouring: state.pouring,
    slipped: state.slipped,
    locked: state.locked,
    imagine: state.imagine,
    outcome: state.outcome,
  }),
};
