import { useRef, useState } from "preact/hooks";
import { answer, api } from "../../api/client";
import { useAction, useLoaded } from "../../api/hooks";
import type { Api } from "../../api/types";
import { dropUpload, sendFiles } from "../../api/upload";

export type Source = Api["UploadSettings-Input"];
export type Recording = Api["UploadedRecording"];

export interface Upload {
  source: Source | undefined;
  /** Once it has been read. */
  recording: Recording | undefined;
  /** What the file does not say, and the user must. */
  wanted: Api["Unread"]["wanted"] | undefined;
  /** The share that has been sent, while sending. */
  sent: number | null;
  reading: boolean;
  error: string | null;
  choose(files: File[]): void;
  /** Takes an upload that the server makes itself. */
  adopt(make: () => Promise<string>): void;
  amend(changes: Partial<Source>): void;
  cancel(): void;
}

interface Outcome {
  of: string;
  recording?: Recording;
  wanted?: Upload["wanted"];
  error?: string;
}

/** One recording on its way in. The caller keeps `source`, which is what a run needs of it. */
export function useUpload(source: Source | undefined, setSource: (source?: Source) => void): Upload {
  const sending = useAction();
  const [sent, setSent] = useState(0);
  const abort = useRef<AbortController | null>(null);
  const asked = JSON.stringify([source?.upload, source?.rate_hz, source?.unit]);
  const { data } = useLoaded(async () => source && inspect(source, asked), [asked]);
  const outcome = !sending.busy && data?.of === asked ? data : undefined;

  function adopt(make: (signal: AbortSignal) => Promise<string>): void {
    if (sending.busy) return;
    abort.current = new AbortController();
    const { signal } = abort.current;
    sending.run(async () => {
      forget();
      setSent(0);
      try {
        setSource({ kind: "upload", upload: await make(signal) });
      } catch (failure) {
        if (!signal.aborted) throw failure;
      }
    });
  }

  function forget(): void {
    if (source) dropUpload(source.upload);
    setSource(undefined);
  }

  return {
    source,
    recording: outcome?.recording,
    wanted: outcome?.wanted,
    sent: sending.busy ? sent : null,
    reading: Boolean(source) && !sending.busy && !outcome,
    error: sending.error ?? outcome?.error ?? null,
    choose: (files) => adopt((signal) => sendFiles(files, { onProgress: setSent, signal })),
    adopt,
    amend: (changes) => source && setSource({ ...source, ...changes }),
    cancel() {
      abort.current?.abort();
      forget();
    },
  };
}

async function inspect({ upload, rate_hz, unit }: Source, of: string): Promise<Outcome> {
  const request = api.GET("/api/uploads/{upload}", {
    params: { path: { upload }, query: { rate_hz, unit } },
  });
  try {
    return { of, recording: await answer(request) };
  } catch (failure) {
    const refusal = (await request.catch(() => undefined))?.error;
    if (refusal && "wanted" in refusal && refusal.wanted) return { of, wanted: refusal.wanted };
    return { of, error: (failure as Error).message };
  }
}
