// Shows something as large as fits in a frame, whole. It is laid out at several widths, and then scaled.
wrmc.fit = (content, frame, widths) => {
  const { clientWidth, clientHeight } = frame;
  const tried = widths.map((width) => {
    content.style.width = `${width}px`;
    // Both are rounded, and may be short by a part of a pixel.
    const [wide, tall] = [Math.max(width, content.scrollWidth) + 1, content.offsetHeight + 1];
    return { width, wide, tall, scale: Math.min(clientWidth / wide, clientHeight / tall) };
  });
  const best = tried.reduce((one, other) => (other.scale > one.scale - 0.001 ? other : one));
  const left = (clientWidth - best.scale * best.wide) / 2;
  const top = (clientHeight - best.scale * best.tall) / 2;
  content.style.width = `${best.width}px`;
  content.style.transform = `translate(${left}px, ${top}px) scale(${best.scale})`;
};

// From where a figure's panels are stacked, to where its sliders share one row.
wrmc.FIGURE_WIDTHS = [340, 660, 700, 760, 820, 900, 1000, 1150];
