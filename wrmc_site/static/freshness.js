// Which code an output rests on. Each argument lists cells, from the top down to one that ran.
{
  // The same rule as Cell.sees in plan.py.
  function sees(cell, above) {
    if (above.kind === "solution") return cell.kind === "solution" || cell.within === above.within;
    if (above.kind === "exercise") return ["exercise", "own"].includes(cell.kind);
    return above.kind === "cell" || cell.kind === "own";
  }

  // FNV-1a. It need only tell two versions of a page apart.
  function digest(text) {
    let hash = 0x811c9dc5;
    for (let place = 0; place < text.length; place++)
      hash = Math.imul(hash ^ text.charCodeAt(place), 0x01000193);
    return hash >>> 0;
  }

  // `uses` has the ids of the cells that Python ran. Another exercise counts only if it is there.
  wrmc.fingerprint = (cells, uses) => {
    const last = cells.at(-1);
    const isUnused = (cell) =>
      cell.kind === "exercise" && last.kind === "exercise" && uses?.includes(cell.id) === false;
    const above = cells.slice(0, -1).filter((cell) => sees(last, cell) && !isUnused(cell));
    const sources = [...above, last].map(({ source }) => source.trimEnd()).filter(Boolean);
    return digest(sources.join("\0"));
  };
}
