import { expect, test } from "vitest";
import { neighbour, POSITIONS, type Position } from "./positions";
import { faultsOf, inputsNeeded, type Lead, padded, placed } from "./wiring";

const leads = (...names: string[]): Lead[] => names.map((name) => ({ name, kind: name ? "eeg" : "unused" }));
const at = (name: string) => POSITIONS.find((position) => position.name === name) as Position;

test("placing an input where another is swaps the two", () => {
  expect(placed(leads("C3", "t3"), 0, "T7")).toEqual(leads("T7", "C3"));
  expect(placed(leads("C3", ""), 1, "C3")).toEqual(leads("", "C3"));
});

test("a short wiring leaves the other inputs unused", () => {
  const wiring = { inputs: padded({ inputs: leads("C3", "C4") }, 4) };
  expect(wiring.inputs).toEqual(leads("C3", "C4", "", ""));
  expect([inputsNeeded(wiring), inputsNeeded({ ...wiring, reference: 4 })]).toEqual([2, 4]);
});

test("doubled and missing names are found, but not among unused inputs", () => {
  const faults = faultsOf([...leads("C3", "c3 ", "Cz", "", ""), { name: "", kind: "eog" }]);
  expect(faults.map(Boolean)).toEqual([true, true, false, false, false, true]);
});

test("odd numbers are on the left, and the arrow keys follow the head", () => {
  expect([at("C3").x, at("Fz").y]).toEqual([-0.5, -0.5]);
  const keys = ["ArrowLeft", "ArrowRight", "ArrowUp", "ArrowDown", "a"];
  expect(keys.map((key) => neighbour(at("C3"), key)?.name)).toEqual(["C5", "C1", "FC3", "CP3", undefined]);
  expect(neighbour(at("Fpz"), "ArrowUp")?.name).toBe("Fpz");
});
