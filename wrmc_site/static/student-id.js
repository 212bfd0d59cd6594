// An assignment's first cell. A student may well type their id alone, in place of the whole line.
wrmc.idCode = (text) =>
  /^\s*[^\s=#][^\n=]*\s*$/.test(text)
    ? `student_id = ${JSON.stringify(text.trim().replace(/^["'“‘]|["'”’]$/g, ""))}`
    : text;

wrmc.hasId = () => {
  const { source } = wrmc.cells.all.get(document.querySelector("[data-role=id]")).describe();
  return /^student_id\s*=\s*["']?\s*[^\s"']/m.test(source);
};
