import { expect, test } from "vitest";
import type { Api } from "../../../api/types";
import { consequence, faults } from "./badChannelText";

const bad = (cause: string, ...names: string[]) =>
  names.map((name) => ({ name, cause, problem: `${name} is so.`, advice: "Fix it." }) as Api["BadChannel"]);
const state = {
  run: { decoder: "riemann" },
  decoded: ["C3", "Cz", "C4", "Pz"],
  blink_reference: "Fp1",
  paused: null,
} as Api["RunState"];

test("channels with one cause share a sentence, and a long list is cut short", () => {
  expect(faults([...bad("flat", ..."ABCDEFGHIJ"), ...bad("hum", "Pz")])).toEqual([
    { problem: "A, B, C, D, E, F, G, H and 2 more: flat.", advice: "For each: fix it." },
    { problem: "Pz is so.", advice: "Fix it." },
  ]);
});

test.each([
  [["C3"], "Decoding goes on from the other 3 channels."],
  [["Fp1"], "Decoding goes on, but blinks are not cancelled."],
  [["Fp1", "C3"], "Decoding goes on from the other 3 channels, but blinks are not cancelled."],
  [["O1"], "Decoding goes on."],
  [["C3", "C4"], ""],
])("without %j: %s", (names, sentence) => {
  expect(consequence(bad("flat", ...names), state)).toBe(sentence);
});

test("a paused run, or one with no decoder, is not said to decode", () => {
  expect(consequence(bad("flat", "C3"), { ...state, paused: "Why" })).toBe("");
  const recorded = { ...state, run: { ...state.run, decoder: null } };
  expect(consequence(bad("flat", "C3"), recorded)).toBe("The recording goes on.");
});
