import type { JSX } from "preact";
import { useLocation } from "preact-iso";
import type { Api } from "../../api/types";
import { paradigmName } from "./words";

type Scope = Api["Scope"];

/** The scope that the address asks for, as a query for the API. */
export function useScopeWish(): Partial<Scope> {
  const { paradigm, simulated, chance } = useLocation().query;
  return {
    ...(paradigm ? { paradigm } : {}),
    ...(simulated ? { simulated: simulated === "true" } : {}),
    ...(Number(chance) ? { chance: Number(chance) } : {}),
  };
}

export function scopeQuery({ paradigm, simulated, chance }: Scope): string {
  return `?${new URLSearchParams({ paradigm, simulated: String(simulated), chance: String(chance) })}`;
}

/** Figures are about one paradigm, and real or simulated: this chooses which. */
export function ScopePicker({ scopes, scope }: { scopes: Scope[]; scope: Scope | null }): JSX.Element | null {
  const { path } = useLocation();
  if (scopes.length === (scope ? 1 : 0)) return null;
  const mixed = new Set(scopes.map((each) => each.simulated)).size > 1;
  return (
    <nav class="segments" aria-label="Which runs">
      {scopes.map((each) => (
        <a
          key={scopeQuery(each)}
          href={path + scopeQuery(each)}
          aria-current={scope && scopeQuery(scope) === scopeQuery(each) ? "true" : undefined}
        >
          {paradigmName(each)}
          {mixed && each.simulated && " (simulated)"}
        </a>
      ))}
    </nav>
  );
}

export function SimulatedBadge({ scope }: { scope: Scope | null | undefined }): JSX.Element | null {
  return scope?.simulated ? (
    <span class="badge" data-tone="warn">
      Simulated
    </span>
  ) : null;
}
