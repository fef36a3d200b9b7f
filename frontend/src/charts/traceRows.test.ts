import { expect, test } from "vitest";
import type { BadSpan } from "../api/runView";
import type { Api } from "../api/types";
import { traceRows } from "./traceRows";

function drawn(uv: (number | null)[], badSpans: BadSpan[] = [], exact = false) {
  const block = { channels: ["C3"], start_sample: 0, step_samples: 1, rows_uv: [uv] } as Api["Traces"];
  return traceRows([block], { rateHz: 1, spacingUv: 100, badSpans, exact })[1];
}

test("a trace is kept within its row while its channel is bad", () => {
  const spans: BadSpan[] = [
    { name: "C3", cause: "loose", start: 1, end: 3 },
    { name: "C4", cause: "flat", start: 0, end: null },
  ];
  expect(drawn([300, 300, null, -300, 300], spans)).toEqual([3, 0.4, null, -0.4, 3]);
});

test("so it is around a gross value that nobody has reported, unless exact values are wanted", () => {
  const uv = [300, 300, 9000, 300, 300];
  expect(drawn(uv)).toEqual([3, 0.4, 0.4, 0.4, 3]);
  expect(drawn(uv, [], true)).toEqual([3, 3, 90, 3, 3]);
});
