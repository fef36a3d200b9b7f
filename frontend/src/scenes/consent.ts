import { useEffect, useState } from "preact/hooks";

/** Whether the person at a screen has accepted the seizure warning, and how they do so. */
export interface FlickerConsent {
  given: boolean;
  give(): void;
}

const GIVEN = "muloop-flicker-consent";

let givenOnPage = false;

/** Lets live runs flash on this page until it is reloaded. Call it only for a click under a seizure warning. */
export function givePageConsent(): void {
  givenOnPage = true;
  dispatchEvent(new Event(GIVEN));
}

/** The consent of this page, which no reload and no other window inherits. */
export function usePageConsent(): FlickerConsent {
  const [given, setGiven] = useState(givenOnPage);
  useEffect(() => {
    const follow = () => setGiven(givenOnPage);
    follow();
    addEventListener(GIVEN, follow);
    return () => removeEventListener(GIVEN, follow);
  }, []);
  return { given, give: givePageConsent };
}
