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
  thumb: [10, 44, 39, 55, 35],
  index: [55, 55, 32, 0, 0],
  middle: [50, 54, 34, 0, 0],
  ring: [46, 49, 29, 0, 0],
  pinky: [49, 39, 27, -3, 0],
};
