import { ArrowDown, ArrowUp, Plus } from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { useLocation } from "preact-iso";
import { answer, api } from "../../api/client";
import { useLoaded } from "../../api/hooks";
import type { Api } from "../../api/types";
import { day, NOTHING, percent, sentenceCase } from "../../ui/format";
import { Notice } from "../../ui/Notice";
import { Page } from "../../ui/Page";
import "./dashboard.css";
import { SimulatedBadge, scopeQuery } from "./ScopePicker";
import { Sparkline } from "./Sparkline";
import { SubjectForm } from "./SubjectForm";
import { codeKey, NATURAL, paradigmName } from "./words";

type Summary = Api["SubjectSummary"];

const COLUMNS: { name: string; of(subject: Summary): string | number; numeric?: boolean }[] = [
  { name: "Code", of: (subject) => subject.code },
  { name: "Hand", of: (subject) => subject.hand },
  { name: "Last session", of: (subject) => subject.last_session ?? "" },
  { name: "Sessions", of: (subject) => subject.sessions, numeric: true },
  { name: "Runs", of: (subject) => subject.runs, numeric: true },
  { name: "Latest accuracy", of: (subject) => subject.accuracies.at(-1) ?? -1, numeric: true },
];

/** The page that lists the subjects. */
export function Subjects(): JSX.Element {
  const { data: subjects, error } = useLoaded(() => answer(api.GET("/api/subjects")), []);
  const { route } = useLocation();
  const [adding, setAdding] = useState(false);
  const [search, setSearch] = useState("");
  const [withArchived, setWithArchived] = useState(false);
  const archived = subjects?.filter((subject) => subject.archived).length ?? 0;
  const shown = subjects?.filter(
    (subject) => (withArchived || !subject.archived) && codeKey(subject.code).includes(codeKey(search)),
  );
  return (
    <Page title="Subjects">
      <div class="row">
        <h1>Subjects</h1>
        <div class="row pushed">
          {archived > 0 && (
            <label class="row tick">
              <input type="checkbox" checked={withArchived} onChange={() => setWithArchived(!withArchived)} />
              Show {archived} archived
            </label>
          )}
          {!!subjects?.length && (
            <input
              type="search"
              aria-label="Search the codes"
              placeholder="Search the codes"
              value={search}
              onInput={(event) => setSearch(event.currentTarget.value)}
            />
          )}
          <button type="button" class="button primary" onClick={() => setAdding(true)}>
            <Plus aria-hidden="true" /> New subject
          </button>
        </div>
      </div>
      <Notice tone="bad">{error}</Notice>
      {subjects?.length === 0 && (
        <div class="card empty">
          <h2>No subjects yet</h2>
          <p>
            Add one, or start a run under a new code. To look around a simulated study first, run{" "}
            <code class="command">muloop demo --serve</code>
          </p>
          <a class="button" href="/console">
            Start a run
          </a>
        </div>
      )}
      {shown && !!subjects?.length && (
        <div class="card scrolls">
          <SubjectTable subjects={shown} />
          {shown.length === 0 && (
            <p class="empty">
              No subject matches. Change the search{archived > 0 && !withArchived && ", or show the archived"}
              .
            </p>
          )}
        </div>
      )}
      {adding && (
        <SubjectForm onSaved={({ id }) => route(`/subjects/${id}`)} onClose={() => setAdding(false)} />
      )}
    </Page>
  );
}

function SubjectTable({ subjects }: { subjects: Summary[] }): JSX.Element {
  const [order, setOrder] = useState({ column: 0, rising: true });
  const key = COLUMNS[order.column]?.of ?? String;
  const sorted = subjects.toSorted((one, other) => {
    const [a, b] = order.rising ? [key(one), key(other)] : [key(other), key(one)];
    return typeof a === "number" ? a - Number(b) : NATURAL.compare(a, String(b));
  });
  const Arrow = order.rising ? ArrowUp : ArrowDown;
  return (
    <table class="subject-table">
      <thead>
        <tr>
          {COLUMNS.map(({ name, numeric }, column) => {
            const active = column === order.column;
            return (
              <th
                key={name}
                class={numeric ? "number" : undefined}
                aria-sort={active ? (order.rising ? "ascending" : "descending") : undefined}
              >
                <button
                  type="button"
                  class="sorts"
                  onClick={() => setOrder({ column, rising: active ? !order.rising : column < 2 })}
                >
                  {name} {active && <Arrow aria-hidden="true" />}
                </button>
              </th>
            );
          })}
          <th>Last 10 runs, against chance</th>
        </tr>
      </thead>
      <tbody>
        {sorted.map(({ id, scope, accuracies, ...subject }) => (
          <tr key={id}>
            <th scope="row" class="code">
              <a href={`/subjects/${id}${scope ? scopeQuery(scope) : ""}`}>
                <bdi>{subject.code}</bdi>
              </a>{" "}
              {subject.archived && <span class="badge">Archived</span>}
            </th>
            <td>{sentenceCase(subject.hand)}</td>
            <td>{subject.last_session ? day(subject.last_session) : NOTHING}</td>
            <td class="number">{subject.sessions}</td>
            <td class="number">{subject.runs}</td>
            <td class="number">{percent(accuracies.at(-1))}</td>
            <td>
              {!scope && subject.runs > 0 && <span class="muted small">No run is in the statistics</span>}
              {scope && (
                <span class="row">
                  <Sparkline values={accuracies} chance={scope.chance} />
                  <span class="muted small">{paradigmName(scope)}</span>
                  <SimulatedBadge scope={scope} />
                </span>
              )}
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
