import type { Api } from "../../../api/types";
import { commaList, type Settings } from "../../../ui/SchemaFields";
import { recall, remember } from "../../../ui/storage";
import { type Marks, marksFor } from "../marks/marks";

type RunSettings = Api["RunSettings-Input"];
export type SourceSettings = Exclude<RunSettings["source"], { kind: "file" }>;
export type SourceKind = SourceSettings["kind"];

/** The console's choices. Those of other sources and paradigms are kept for when the user goes back. */
export interface Draft {
  subject: string;
  /** Null leaves a known subject's as it is. */
  hand: "left" | "right" | null;
  source: SourceKind;
  sources: { [Kind in SourceKind]?: Extract<SourceSettings, { kind: Kind }> };
  speed: string;
  paradigm: string;
  paradigms: Record<string, Settings>;
  /** By paradigm. */
  decoders: Record<string, string>;
  channels: string;
  canceller: "" | "neural" | "linear" | "off";
  mode: "" | "adaptive" | "static";
  newModel: boolean;
  /** What the chosen LSL stream was last seen to send. */
  stream: { name: string; inputs: Api["Montage"] } | null;
  lslOutlets: boolean;
  /** Never stored. Read them with `marksFor`, which gives them only to the subject and the cap they are of. */
  marks: Marks | null;
}

export interface StepProps {
  draft: Draft;
  change(changes: Partial<Draft>): void;
}

const FIRST_DRAFT: Draft = {
  subject: "",
  hand: null,
  source: "simulated",
  sources: { simulated: { kind: "simulated" } },
  speed: "1",
  paradigm: "grasp",
  paradigms: {},
  decoders: {},
  channels: "",
  canceller: "",
  mode: "",
  newModel: false,
  stream: null,
  lslOutlets: false,
  marks: null,
};

/** Last time's choices, but never those that would change a subject unasked. */
export function lastDraft(): Draft {
  return { ...FIRST_DRAFT, ...recall<Draft>("draft"), hand: null, newModel: false };
}

export function saveDraft(draft: Draft): void {
  remember("draft", { ...draft, marks: null });
}

/** The change to a draft that stores a source's settings, without choosing that source. */
export function withSource(draft: Draft, source: SourceSettings): Partial<Draft> {
  return { sources: { ...draft.sources, [source.kind]: source } };
}

/** The channels of the chosen LSL stream, if it has been seen. */
export function streamInputs(draft: Draft): Api["Montage"] | undefined {
  return draft.stream?.name === draft.sources.lsl?.name ? draft.stream?.inputs : undefined;
}

/** Such a run takes the subject's model and does not train it, whatever was last chosen. */
export const alwaysStatic = (draft: Draft): boolean => draft.paradigm === "self-paced";

/** The settings that start a run with the draft's choices. */
export function settingsOf(draft: Draft, source: SourceSettings): RunSettings {
  return {
    subject: draft.subject,
    hand: draft.hand,
    source,
    paradigm: { ...draft.paradigms[draft.paradigm], kind: draft.paradigm } as RunSettings["paradigm"],
    decoding: {
      decoder: draft.decoders[draft.paradigm] ?? null,
      channels: commaList(draft.channels),
      canceller: draft.canceller || undefined,
    },
    mode: draft.mode || null,
    new_model: draft.newModel && !alwaysStatic(draft),
    lsl_outlets: draft.lslOutlets,
    channel_marks: marksFor(draft),
    speed: draft.speed === "max" ? "max" : Number(draft.speed),
  };
}
