// Shows something as large as fits in a frame, whole.

/** From where a figure's panels are stacked, to where its sliders share one row. */
export const FIGURE_WIDTHS = [340, 660, 700, 760, 820, 900, 1000, 1150];

/** Lays the content out at each width, and scales the layout that comes out largest. */
export function fit(content: HTMLElement, frame: HTMLElement, widths: number[]): void {
  const { clientWidth, clientHeight } = frame;
  const layouts = widths.map((width) => {
    content.style.width = `${width}px`;
    // Both are rounded, and may be short by a part of a pixel.
    const wide = Math.max(width, content.scrollWidth) + 1;
    const tall = content.offsetHeight + 1;
    return { width, wide, tall, scale: Math.min(clientWidth / wide, clientHeight / tall) };
  });
  const best = layouts.reduce((one, other) => (other.scale > one.scale - 0.001 ? other : one));
  const left = (clientWidth - best.scale * best.wide) / 2;
  const top = (clientHeight - best.scale * best.tall) / 2;
  content.style.width = `${best.width}px`;
  content.style.transform = `translate(${left}px, ${top}px) scale(${best.scale})`;
}
