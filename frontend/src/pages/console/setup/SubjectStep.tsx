import type { JSX } from "preact";
import { answer, api } from "../../../api/client";
import { useLoaded } from "../../../api/hooks";
import { Select } from "../../../ui/Field";
import { day } from "../../../ui/format";
import { SubjectField } from "../../../ui/SubjectField";
import { sameCode } from "../../subjects/words";
import type { StepProps } from "./draft";

export function SubjectStep({ draft, change }: StepProps): JSX.Element {
  const { data: subjects = [] } = useLoaded(() => answer(api.GET("/api/subjects")), []);
  const known = subjects.find((subject) => sameCode(subject.code, draft.subject));
  const lastSeen = known?.last_session ? `Last session on ${day(known.last_session)}.` : "No session yet.";
  return (
    <>
      <p class="muted">A subject is known by a code alone. A new code makes a new subject.</p>
      <div class="fields">
        <SubjectField
          subjects={subjects}
          hint={known ? lastSeen : "Up to 64 characters."}
          value={draft.subject}
          onChange={(subject) => change({ subject, hand: null })}
        />
        <Select
          label="Dominant hand"
          options={[
            { value: "right", name: "Right" },
            { value: "left", name: "Left" },
          ]}
          value={draft.hand ?? known?.hand ?? "right"}
          onChange={(hand) => change({ hand })}
        />
      </div>
    </>
  );
}
