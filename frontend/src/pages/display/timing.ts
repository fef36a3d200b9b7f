import type { RefObject } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { connect } from "../../api/socket";
import type { Api } from "../../api/types";
import { Flasher } from "./flasher";

export type Role = Api["FlashSchedule"]["role"];

interface Condition {
  acceptsFlicker: boolean;
  /** It gets no scenes, so it must not answer as if it showed them. */
  linkLost: boolean;
}

/**
 * Tells the server whether this display is visible, which keeps a live run going. It also offers the display as
 * the timing master, and while it is one sets `data-lit` on `root` for each flash. The server schedules
 * flashes only for a family that `needs_display`, whose scene marks them with `data-stimuli`.
 */
export function useFlashTiming(
  root: RefObject<HTMLElement | null>,
  offered: boolean,
  condition: Condition,
): Role {
  const latest = useRef(condition);
  latest.current = condition;
  const [role, setRole] = useState<Role>("idle");
  useEffect(() => {
    const element = root.current;
    if (!offered || !element) return;
    let flasher: Flasher | null = null;
    let frame = 0;
    const say = (message: Api["ClockTold"] | Api["FlashDrawn"]) => link.send(message);
    const visible = () => document.visibilityState === "visible";

    function light(stimulus: number | null): boolean {
      const seen =
        visible() &&
        Boolean(element?.querySelector("[data-stimuli]") && !element.querySelector(".subject-view-overlay"));
      if (stimulus && seen) element?.setAttribute("data-lit", String(stimulus));
      else element?.removeAttribute("data-lit");
      return seen;
    }
    function draw(nowMs: number): void {
      flasher?.frame(nowMs);
      frame = requestAnimationFrame(draw);
    }
    function take(next: Role): void {
      setRole(next);
      if (next !== "master") {
        cancelAnimationFrame(frame);
        flasher?.darken();
        flasher = null;
      } else if (!flasher) {
        const report = (number: number, at_ms: number | null) =>
          say({ version: 1, type: "drawn", number, at_ms });
        flasher = new Flasher({ light, report });
        frame = requestAnimationFrame(draw);
      }
    }
    const link = connect<Api["ClockAsked"] | Api["FlashSchedule"]>(
      "/api/flashes",
      (message) => {
        if (message.type === "ask") {
          if (latest.current.linkLost) return;
          say({
            version: 1,
            type: "clock",
            number: message.number,
            now_ms: performance.now(),
            visible: visible(),
            accepts_flicker: latest.current.acceptsFlicker,
          });
          return;
        }
        take(message.role);
        flasher?.schedule(message.flashes);
      },
      () => take("idle"),
    );
    return () => {
      take("idle");
      link.close();
    };
  }, [offered]);
  return role;
}
