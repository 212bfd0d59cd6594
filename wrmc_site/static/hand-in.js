// "Download my notebook": says what the grader would find, and saves the file whatever that is.
{
  const { element, page, store } = wrmc;
  const CELL_SECONDS = 30;
  const MAX_BYTES = 25 * 2 ** 20; // the most that the grader takes
  const panel = document.querySelector(".hand-in");
  const [download, stop] = panel.querySelectorAll("button");
  const [status, report] = panel.querySelectorAll(".run-status, .hand-in-report");

  let made; // the notebook that the report is about

  // Make each cell's name in a finding a link to it.
  function withLinks(finding) {
    return finding.split(/\b(q\d+-[\w-]+|setup)\b/).map((part, place) => {
      const isCell = place % 2 && document.getElementById(`cell-${part}`);
      return isCell ? element("a", { href: `#cell-${part}` }, part) : part;
    });
  }

  function check(notebook) {
    const findings = [];
    let timer, checked, unchecked;
    // The pictures stay behind, since only their names matter.
    const light = JSON.stringify(JSON.parse(notebook), (key, value) =>
      key.startsWith("image/") ? "" : value,
    );
    return new Promise((resolve) => {
      const halt = wrmc.ask({ check: light }, (kind, text) => {
        if (kind === "status") status.replaceChildren(...wrmc.linked(text));
        else if (kind === "finding" || kind === "error") findings.push(text);
        else if (kind === "checked") checked = true;
        else if (kind === "unchecked") unchecked ??= text;
        else if (kind === "running") {
          status.textContent = `Running ${text}…`;
          clearTimeout(timer);
          timer = setTimeout(() => {
            findings.push(
              `Running ${text} took over ${CELL_SECONDS} seconds, and the grader stops such a cell. ` +
                "Look for an endless loop in the code that it calls.",
            );
            halt();
          }, CELL_SECONDS * 1000);
        } else if (kind === "done") {
          clearTimeout(timer);
          if (!checked) findings.push("The check did not reach the end.");
          resolve({ findings, unchecked });
        }
      });
      stop.onclick = halt;
    });
  }

  function setBusy(busy) {
    panel.setAttribute("aria-busy", busy);
    if (!busy && document.activeElement === stop) download.focus();
    stop.hidden = !busy;
  }

  download.onclick = async () => {
    if (panel.getAttribute("aria-busy") === "true") return;
    setBusy(true);
    made = null;
    report.replaceChildren();
    const at = Date.now();
    const notebook = await wrmc.withWork(wrmc.notebook);
    const { findings, unchecked } = await check(notebook);
    if (new Blob([notebook]).size > MAX_BYTES)
      findings.push("The file is over 25 MB, which the grader refuses. Take out some photographs.");
    const verdict = findings.length
      ? "Put these right, and download it again."
      : unchecked
        ? "No fault was found in the rest. To check it all, use Jupyter."
        : "Ready to hand in. The hidden tests and the written answers are still to be judged.";
    const said = unchecked ? [unchecked, ...findings] : findings;
    const list = element("ul", {}, ...said.map((each) => element("li", {}, ...withLinks(each))));
    const name = `${page}.ipynb`;
    const again = element("a", { download: name }, name);
    const where = element("p", {}, "Your work is in ", again, ", among your downloads. ");
    where.append("This page sends nothing to anyone: hand that file in yourself.");
    report.append(
      ...(said.length ? [list] : []),
      element("p", {}, element("strong", {}, verdict)),
      where,
    );
    again.href = wrmc.saveFile(name, notebook);
    store.set(`download/${page}`, { page, at, ready: !said.length });
    made = notebook;
    status.textContent = "";
    setBusy(false);
    noticeChange();
  };

  // A report, and its link, must not be taken for those of later work.
  async function noticeChange() {
    const checked = made;
    if (!checked || checked === (await wrmc.withWork(wrmc.notebook)) || checked !== made) return;
    made = null;
    const words =
      "Your work has changed since this check. Download it again before you hand it in.";
    report.querySelectorAll("p").forEach((paragraph) => paragraph.remove());
    report.append(element("p", {}, element("strong", {}, words)));
    store.set(`download/${page}`, { ...store.get(`download/${page}`), ready: false });
  }
  // Once the change is whole: opening a notebook stores many items.
  addEventListener("wrmc-saved", () => setTimeout(noticeChange));
  store.watch(noticeChange);
  download.disabled = false;
  setBusy(false);
}
