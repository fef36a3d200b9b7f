/** An element as a PNG data address, at twice its size. What scrolls within it is shown whole. */
export async function pictureOf(element: HTMLElement): Promise<string> {
  const { domToPng } = await import("modern-screenshot");
  element.toggleAttribute("data-picturing", true);
  try {
    return await domToPng(element, {
      scale: 2,
      // The copy is drawn without our style sheets, where a figure has a margin.
      style: { margin: "0", borderRadius: "0" },
      filter: (node) => !(node instanceof HTMLElement && "unpictured" in node.dataset),
    });
  } finally {
    element.removeAttribute("data-picturing");
  }
}
