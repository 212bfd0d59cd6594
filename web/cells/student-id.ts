// An assignment's first cell, which holds the student's id.

/** A student may well type their id alone, in place of the whole line. */
export function idAsCode(text: string): string {
  const isBare = /^\s*[^\s=#][^\n=]*\s*$/.test(text);
  if (!isBare) return text;
  return `student_id = ${JSON.stringify(text.trim().replace(/^["'“‘]|["'”’]$/g, ""))}`;
}

export const holdsId = (code: string) => /^student_id\s*=\s*["']?\s*[^\s"']/m.test(code);
