import { Vector3 } from "three";
import type { Pose } from "../hand/rig";

/** Where the ball rests, in the hand's frame and in metres. */
export const BALL = { radius: 0.028, centre: new Vector3(0.001, -0.0512, -0.076) };

export const OPEN: Pose = {
  thumb: [-6, 0, -4, -6, 0],
  index: [2, 6, 6, 5, 0],
  middle: [2, 6, 8, 0, 0],
  ring: [2, 8, 6, -2, 0],
  pinky: [0, 8, 6, -7, 0],
};

/** Fitted to the skin so that every digit touches the ball and none enters it. */
export const CLOSED: Pose = {
  thumb: [7, 43, 38, 43, 27],
  index: [56, 55, 31, 2, 0],
  middle: [50, 55, 32, 0, 0],
  ring: [47, 46, 35, 1, 0],
  pinky: [45, 43, 25, 0, 0],
};
