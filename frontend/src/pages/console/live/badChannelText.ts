import type { Api } from "../../../api/types";
import { CAUSE_NAMES } from "../../../charts/Traces";

type BadChannel = Api["BadChannel"];

const MAX_NAMED = 8;

/** What is wrong and what to do, once for each cause. */
export function faults(bad: BadChannel[]): { problem: string; advice: string }[] {
  return bad
    .filter(({ cause }, index) => bad.findIndex((other) => other.cause === cause) === index)
    .map(({ cause, problem, advice }) => {
      const names = bad.filter((other) => other.cause === cause).map(({ name }) => name);
      if (names.length === 1) return { problem, advice };
      const more = names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : "";
      return {
        problem: `${names.slice(0, MAX_NAMED).join(", ")}${more}: ${CAUSE_NAMES[cause]}.`,
        advice: `For each: ${advice.charAt(0).toLowerCase()}${advice.slice(1)}`,
      };
    });
}

/** What the bad channels mean for the run. */
export function consequence(bad: BadChannel[], state: Api["RunState"]): string {
  if (state.paused) return "";
  if (!state.run.decoder) return "The recording goes on.";
  const isBad = (name: string | null) => bad.some((channel) => channel.name === name);
  const all = state.decoded.length;
  const good = state.decoded.filter((name) => !isBad(name)).length;
  // Whether so few are enough is for the server to say.
  if (2 * good <= all) return "";
  const decoding =
    good < all || bad.some(({ cause }) => cause === "absent")
      ? `Decoding goes on from the other ${good} channels`
      : "Decoding goes on";
  return isBad(state.blink_reference) ? `${decoding}, but blinks are not cancelled.` : `${decoding}.`;
}
