import { useState } from "preact/hooks";
import type { FlickerConsent } from "../../scenes/consent";

const KEY = "muloop.display-accepts-flicker";

/** The display's consent to flashing light. It lasts as long as its window, so a reload does not hold up a run. */
export function useWindowConsent(): FlickerConsent {
  const [given, setGiven] = useState(wasGiven);
  function give(): void {
    setGiven(true);
    try {
      sessionStorage.setItem(KEY, "true");
    } catch {}
  }
  return { given, give };
}

function wasGiven(): boolean {
  try {
    return sessionStorage.getItem(KEY) === "true";
  } catch {
    return false;
  }
}
