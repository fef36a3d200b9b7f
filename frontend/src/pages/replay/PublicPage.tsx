import { Moon, Sun } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { useEffect } from "preact/hooks";
import logo from "../../ui/logo.svg";
import { applyTheme, useTheme } from "../../ui/theme";
import "./public.css";

/** The frame of the pages for people with no token. It leads nowhere. */
export function PublicPage({ title, children }: { title: string; children: ComponentChildren }): JSX.Element {
  const other = useTheme() === "dark" ? "light" : "dark";
  useEffect(() => {
    document.title = `${title} · muloop`;
  }, [title]);
  return (
    <>
      <header class="bar">
        <span class="brand">
          <img src={logo} alt="" width="24" height="24" />
          muloop
        </span>
        <button
          type="button"
          class="button quiet pushed"
          aria-label={`Use the ${other} theme`}
          onClick={() => applyTheme(other)}
        >
          {other === "dark" ? <Moon /> : <Sun />}
        </button>
      </header>
      <main class="page">{children}</main>
    </>
  );
}
