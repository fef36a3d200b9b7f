import type { Api } from "../../api/types";
import type { Motion } from "../animate";

export type State = Api["GraspScene"];
export type Key = "closure" | "height" | "ball" | "opening";

export const motion: Motion<State, Key> = {
  lagMs: 70,
  target: (state) => ({
    closure: state.closure,
    height: state.ball_height ?? 0,
    ball: Number(state.ball_height !== null),
    opening: Number(state.phase === "open"),
  }),
  jumps: (previous, next) =>
    (next.ball_height ?? 0) > (previous.ball_height ?? 0) ? ["height", "opening"] : [],
  report: (state, shown) => ({
    hand: state.hand,
    closure: shown.closure,
    ballHeight: state.ball_height === null ? null : shown.height,
  }),
};
