/** A scene on the page. It draws the state that it is given and decides nothing. */
export interface SceneView<State> {
  /** The first state is shown at once; the view glides to each later one. */
  draw(state: State): void;
  dispose(): void;
}

/** Fills `host`, whatever its size, and follows it when it is resized. */
export type MountScene<State> = (host: HTMLElement) => SceneView<State>;
