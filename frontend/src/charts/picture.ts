/** An element as a PNG data address, at twice its size. */
export async function pictureOf(element: HTMLElement): Promise<string> {
  const { domToPng } = await import("modern-screenshot");
  return domToPng(element, {
    scale: 2,
    filter: (node) => !(node instanceof HTMLElement && "unpictured" in node.dataset),
  });
}
