import modelUrl from "@webxr-input-profiles/assets/dist/profiles/generic-hand/right.glb?url";
import { Hand } from "./rig";
import { paintSkin } from "./skin";

/** Always the right hand: for a left-hander the whole picture is mirrored. */
export async function loadHand(): Promise<Hand> {
  const response = await fetch(modelUrl);
  const hand = await Hand.parse(await response.arrayBuffer());
  paintSkin(hand);
  hand.mesh.castShadow = hand.mesh.receiveShadow = true;
  return hand;
}
