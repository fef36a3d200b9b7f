import type { JSX } from "preact";
import { answer, api } from "../../api/client";
import { useLoaded } from "../../api/hooks";
import { day, NOTHING, sentenceCase } from "../../ui/format";
import { Notice } from "../../ui/Notice";
import { Page } from "../../ui/Page";

export function Subjects(): JSX.Element {
  const { data: subjects, error } = useLoaded(() => answer(api.GET("/api/subjects")), []);
  return (
    <Page title="Subjects">
      <h1>Subjects</h1>
      <Notice tone="bad">{error}</Notice>
      {subjects?.length === 0 && (
        <div class="card empty">
          <p>A subject appears here with their first run.</p>
          <a class="button primary" href="/console">
            Start a run
          </a>
        </div>
      )}
      {!!subjects?.length && (
        <div class="card">
          <table>
            <thead>
              <tr>
                <th>Code</th>
                <th>Dominant hand</th>
                <th>Last session</th>
                <th class="number">Sessions</th>
              </tr>
            </thead>
            <tbody>
              {subjects.map((subject) => (
                <tr key={subject.id}>
                  <td>
                    <a href={`/subjects/${subject.id}`}>{subject.code}</a>
                  </td>
                  <td>{sentenceCase(subject.hand)}</td>
                  <td>{subject.last_session ? day(subject.last_session) : NOTHING}</td>
                  <td class="number">{subject.sessions}</td>
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
    </Page>
  );
}
