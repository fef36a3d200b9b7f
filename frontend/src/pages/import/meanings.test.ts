import { expect, test } from "vitest";
import { labelCounts, meaningOf, suitedParadigm } from "./meanings";

test("numbered flashes are mapped as one label", () => {
  const recording = {
    events: { "target/1": 2, "target/2": 3, "nontarget/1": 9, "block/1": 1 },
    event_map: { target: "target", nontarget: "nontarget" },
  };
  expect(labelCounts(recording)).toEqual([
    ["nontarget", 9],
    ["target", 5],
    ["block/1", 1],
  ]);
  expect(meaningOf("target/2", recording, null)).toBe("target");
  expect(suitedParadigm(recording, null)).toBe("p300");
});

test("a label means nothing until it is mapped, whatever it is called", () => {
  const recording = { events: { constructor: 1, go: 4 }, event_map: {} };
  expect(meaningOf("constructor", recording, null)).toBe("ignore");
  expect(suitedParadigm(recording, null)).toBeNull();
  expect(suitedParadigm(recording, { go: "left" })).toBe("bar");
});
