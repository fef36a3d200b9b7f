import "./confusion.css";
import type { JSX } from "preact";
import type { Api } from "../../api/types";
import { percent, sentenceCase } from "../../ui/format";
import { CONTRASTS, total } from "./words";

/** A matrix for each of a paradigm's decoders. Each row is shaded by its own shares. */
export function Confusion({ score }: { score: Api["Score"] }): JSX.Element {
  const decoders = [...new Set(score.confusion.map((row) => row.decoder))];
  return (
    <div class="confusions">
      {decoders.map((decoder) => {
        const rows = score.confusion.filter((row) => row.decoder === decoder);
        const contrast = CONTRASTS[decoder];
        const named = rows.flatMap((row) => Object.keys(row.decided)).filter((name) => name !== "none");
        const usual = contrast ? [contrast.negative, contrast.positive] : rows.map((row) => row.truth);
        const columns = [...new Set([...usual, ...named, "none"])];
        return (
          <table key={decoder} class="confusion" data-dense={columns.length > 3 || undefined}>
            {decoders.length > 1 && <caption>{contrast?.name}</caption>}
            <thead>
              <tr>
                <td />
                <th colSpan={columns.length} scope="colgroup">
                  Decided
                </th>
              </tr>
              <tr>
                <th scope="col">Asked</th>
                {columns.map((name) => (
                  <th key={name} scope="col" title={name}>
                    {sentenceCase(name)}
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {rows
                .toSorted((a, b) => columns.indexOf(a.truth) - columns.indexOf(b.truth))
                .map(({ truth, decided }) => (
                  <tr key={truth}>
                    <th scope="row">{sentenceCase(truth)}</th>
                    {columns.map((name) => {
                      const count = decided[name] ?? 0;
                      const share = count / total(decided);
                      return (
                        <td
                          key={name}
                          data-right={name === truth}
                          style={{ "--share": share }}
                          title={`${count} of ${total(decided)}`}
                        >
                          <strong>{count}</strong> <span>{percent(share)}</span>
                        </td>
                      );
                    })}
                  </tr>
                ))}
            </tbody>
          </table>
        );
      })}
    </div>
  );
}
