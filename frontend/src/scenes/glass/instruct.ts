import { Check, Clock, Eye, Hand, Leaf, Lock, LockOpen, TriangleAlert } from "lucide-preact";
import { imagineHand, OTHER_SIDE } from "../sides";
import type { Instruction } from "../view";
import type { State } from "./motion";

export function instruct(state: State): Instruction {
  return { ...(state.phase === "free" ? selfPaced(state) : cued(state)), status: status(state) };
}

function status({ phase, locked, slipped }: State): Instruction["status"] {
  if (phase === "outcome") return undefined;
  if (slipped) return { icon: TriangleAlert, text: "The grip has slipped" };
  if (locked) return { icon: Lock, text: phase === "free" ? "Control is off" : "Control is locked" };
  if (phase === "wait" || phase === "reach") return undefined;
  return { icon: LockOpen, text: "Control is on" };
}

function cued(state: State): Instruction {
  if (state.outcome === "completed") return { icon: Check, text: "Well done", detail: "Relax" };
  // The step that failed need not be the last one.
  if (state.outcome === "failed") return { icon: Clock, text: "A step ran out of time", detail: "Relax" };
  if (state.imagine) return { ...imagineHand(state.imagine), detail: purpose(state) };
  if (state.phase === "reach") return { icon: Eye, text: "Get ready" };
  return { icon: Leaf, text: "Relax", detail: state.phase === "fill" ? "while the glass fills" : undefined };
}

function purpose({ phase, slipped, locked }: State): string {
  if (slipped) return "to close the grip again";
  if (phase === "grasp") return "to grasp the glass";
  if (phase === "release") return "to let go of the glass";
  return locked ? "to unlock control" : "and keep it up a little longer";
}

function selfPaced({ hand, closure, locked, imagine, cued }: State): Instruction {
  if (!cued) {
    const switching = `To switch control ${locked ? "on" : "off"}`;
    const lines = [`${switching}, imagine your ${OTHER_SIDE[hand]} hand and keep it up`];
    if (!locked) lines.unshift(`To ${closure ? "let go" : "grasp"}, imagine your ${hand} hand`);
    return { icon: Hand, text: "In your own time", detail: lines.join("\n") };
  }
  if (!imagine) return { icon: Leaf, text: "Relax" };
  // A cue is answered once, so its words must not ask for the opposite as soon as it has worked.
  return { ...imagineHand(imagine), detail: "and keep it up" };
}
