import { useEffect, useState } from "preact/hooks";

export interface Loaded<T> {
  data: T | undefined;
  error: string | null;
  reload(): void;
}

/** Loads again whenever `keys` change. The old data stays until the new has come. */
export function useLoaded<T>(load: () => Promise<T>, keys: unknown[]): Loaded<T> {
  const [result, setResult] = useState<{ data?: T; error?: string }>({});
  const [round, setRound] = useState(0);
  useEffect(() => {
    let wanted = true;
    load().then(
      (data) => wanted && setResult({ data }),
      (error: Error) => wanted && setResult({ error: error.message }),
    );
    return () => {
      wanted = false;
    };
  }, [...keys, round]);
  return { data: result.data, error: result.error ?? null, reload: () => setRound((count) => count + 1) };
}

export interface Action {
  busy: boolean;
  error: string | null;
  run(work: () => Promise<unknown>): Promise<void>;
}

/** Something the user sets off, which takes a while and may be refused. */
export function useAction(): Action {
  const [busy, setBusy] = useState(false);
  const [error, setError] = useState<string | null>(null);
  async function run(work: () => Promise<unknown>): Promise<void> {
    setBusy(true);
    setError(null);
    await work().catch((failure: Error) => setError(failure.message));
    setBusy(false);
  }
  return { busy, error, run };
}
