"""A histogram of marks, as SVG that needs no script and takes the page's colours."""

import html
import math
from collections import Counter
from collections.abc import Sequence

MOST_LABELS = 12
HEIGHT, MARGIN = 120, 20  # of the tallest bar, and for a line of text above and below
ROUND_NUMBERS = [digit * 10**power for power in range(9) for digit in (1, 2, 5)]


def histogram(marks: Sequence[float], most: float, width: int) -> str:
    """Draw how many got each mark. A bar such as 10–14 holds the marks from 10 to below 15."""
    step: float = next(x for x in ROUND_NUMBERS if most / x < MOST_LABELS)
    step = 0.5 if most <= 10 and any(mark % 1 for mark in marks) else step
    counts = Counter(int(mark // step) for mark in marks)
    bars = int(most // step) + 1
    tallest, room, floor = max(counts.values(), default=1), width / bars, MARGIN + HEIGHT
    parts, said = [f'<path d="M0 {floor}H{width}"/>'], []
    for place in range(bars):
        start, count = place * step, counts[place]
        end = min(start + step - 1, math.floor(most))
        label = f"{start:g}–{end:g}" if end > start else f"{start:g}"
        height, middle = HEIGHT * count / tallest, room * (place + 0.5)
        if not start % 1:
            below = floor + MARGIN - 3
            parts.append(f'<text class="tick" x="{middle:.0f}" y="{below}">{label}</text>')
        if count:
            said.append(f"{count} got {label}")
            parts.append(
                f'<rect x="{middle - 0.4 * room:.0f}" y="{floor - height:.1f}" '
                f'width="{0.8 * room:.0f}" height="{height:.1f}"/>'
                f'<text x="{middle:.0f}" y="{floor - height - 5:.0f}">{count}</text>'
            )
    rounded = ", rounded down" * any(mark % min(step, 1) for mark in marks)
    each = "each mark" if step <= 1 else "each range of marks"
    return (
        f'<figure><svg role="img" aria-label="{html.escape(", ".join(said))}" '
        f'viewBox="0 0 {width} {floor + MARGIN}">{"".join(parts)}</svg>'
        f"<figcaption>How many got {each} out of {most:g}{rounded}</figcaption></figure>"
    )
