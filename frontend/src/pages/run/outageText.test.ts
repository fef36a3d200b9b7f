import { expect, test } from "vitest";
import type { Api } from "../../api/types";
import { outageSentences } from "./outageText";

const outage = (channel: string, cause: Api["Outage"]["cause"], from: number, to: number) => ({
  channel,
  cause,
  start_sample: from,
  end_sample: to,
});

test("outages are told in time order, and those of one moment together", () => {
  const outages = [
    outage("Pz", "absent", 0, 9000),
    outage("C3", "flat", 1500, 3200),
    outage("C4", "flat", 1510, 3220),
    outage("C3", "hum", 7000, 9000),
  ];
  const unusable = [{ start_sample: 4000, end_sample: 4050, reason: "An artefact." }];
  expect(outageSentences({ samples: 9000, outages, unusable }, 100)).toEqual([
    "Pz was out for the whole run: not in the montage.",
    "C3 and C4 were out from 0:15 to 0:32: flat.",
    "The signal was unusable at 0:40. An artefact.",
    "C3 was out from 1:10 to the end: mains hum.",
  ]);
});
