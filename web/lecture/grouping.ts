// Groups the parts of a passage into slides of about equal length.

const SHORT = 3; // lines that are too few to stand alone
const STRETCH = 1.15; // how far a slide may run over, to keep a sentence whole

export interface Part {
  lines: number;
  /** Whether it carries on the sentence before it, as a displayed formula does. */
  goesOn: boolean;
  isTableRow: boolean;
}

export function grouped<P extends Part>(parts: P[], mostLines: number): P[][] {
  const total = parts.reduce((sum, { lines }) => sum + lines, 0);
  const even = total / Math.ceil(total / mostLines);
  const groups: P[][] = [];
  let group: P[] = [];
  let used = Infinity; // so that the first part starts a slide
  for (const part of parts) {
    const followsLeadIn = used <= SHORT && !part.isTableRow;
    const isTail = part === parts.at(-1) && part.lines <= SHORT;
    const mayStretch = (part.goesOn || isTail) && used + part.lines <= STRETCH * mostLines;
    const isFull = used + part.lines > mostLines || used >= even;
    if (isFull && !followsLeadIn && !mayStretch) {
      group = [];
      groups.push(group);
      used = 0;
    }
    group.push(part);
    used += part.lines;
  }
  return groups;
}
