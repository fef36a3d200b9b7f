import { TriangleAlert } from "lucide-preact";
import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Api } from "../api/types";
import "./scenes.css";
import type { Instruction, SceneModule, SceneView } from "./view";

export type Scene = Api["SceneChanged"]["scene"];

const SCENES: { [Kind in Scene["kind"]]: () => Promise<SceneModule<Scene & { kind: Kind }>> } = {
  grasp: () => import("./grasp"),
  glass: () => import("./glass"),
  cross: () => import("./steering/cross"),
  basket: () => import("./steering/basket"),
  bar: () => import("./steering/bar"),
  p300: () => import("./p300"),
  calibration: () => import("./calibration"),
};

const NOT_LOADED: Instruction = {
  icon: TriangleAlert,
  text: "The scene did not load",
  detail: "Reload the page.",
};

/** Shows a scene and its instruction. It fills its parent, which must have a height. */
export function SceneHost({ scene }: { scene: Scene }): JSX.Element {
  return <SceneOfOneKind key={scene.kind} scene={scene} />;
}

function SceneOfOneKind({ scene }: { scene: Scene }): JSX.Element {
  const host = useRef<HTMLDivElement>(null);
  const view = useRef<SceneView<Scene> | null>(null);
  const [module, setModule] = useState<SceneModule<Scene> | null>(null);
  const [failed, setFailed] = useState(false);

  useEffect(() => {
    const load = SCENES[scene.kind] as () => Promise<SceneModule<Scene>>;
    load().then(setModule, () => setFailed(true));
  }, [scene.kind]);

  useLayoutEffect(() => {
    if (!module || !host.current) return;
    const mounted = module.mount(host.current);
    view.current = mounted;
    return () => mounted.dispose();
  }, [module]);

  useLayoutEffect(() => {
    if (module) view.current?.draw(scene);
  }, [module, scene]);

  const instruction = failed ? NOT_LOADED : module?.instruct(scene);
  return (
    <div ref={host} class="scene" data-scene={scene.kind} data-phase={scene.phase}>
      <div class="scene-words" aria-live="polite">
        {instruction && <Words {...instruction} />}
      </div>
    </div>
  );
}

function Words({ icon: Icon, text, detail, status }: Instruction): JSX.Element {
  return (
    <>
      <p class="scene-instruction">
        <Icon aria-hidden="true" />
        {text}
      </p>
      {detail && <p class="scene-detail">{detail}</p>}
      {status && (
        <p class="scene-status">
          <status.icon aria-hidden="true" />
          {status.text}
        </p>
      )}
    </>
  );
}
