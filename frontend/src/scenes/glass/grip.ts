import { Vector3 } from "three";
import type { Pose } from "../hand/rig";

/** Where the held glass stands, in the hand's frame and in metres. Its axis runs along x. */
export const GLASS = { radius: 0.0308, centre: new Vector3(0, -0.0578, -0.094) };

export const OPEN: Pose = {
  thumb: [-10, -2, -1, 46, 4],
  index: [-6, 6, 6, 5, 0],
  middle: [-6, 6, 8, 0, 0],
  ring: [-6, 8, 6, -2, 0],
  pinky: [-12, 8, 6, -7, 0],
};

/** Fitted to the skin so that every digit touches the glass and none enters it. */
export const CLOSED: Pose = {
  thumb: [10, 22, 27, 44, 4],
  index: [23, 51, 28, 0, 0],
  middle: [26, 54, 28, 0, 0],
  ring: [19, 44, 31, 2, 0],
  pinky: [0, 40, 25, 4, 0],
};
