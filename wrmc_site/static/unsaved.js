// Says at once that the browser will not keep the reader's work, and asks before it is lost.
{
  const { element, store } = wrmc;
  const isAssignment = document.querySelector("[data-assignment]");
  const rescue = isAssignment ? "use “Download my notebook”" : "download this chapter";
  const warning = element("p", { className: "unsaved-warning", role: "alert" });
  const isAtRisk = () => store.unsaved.size > 0 || wrmc.photos?.unsaved.size > 0;

  function update() {
    const cause = store.lasting
      ? "This browser's storage is full, or was refused, so your latest work is not saved."
      : "This browser refuses storage, so your work is not saved.";
    const text = `${cause} Before you close the page, ${rescue}.`;
    if (!isAtRisk() && (store.lasting || !isAssignment)) return warning.remove();
    if (warning.textContent !== text) warning.textContent = text;
    if (!warning.isConnected) document.body.append(warning);
  }

  addEventListener("wrmc-saved", update);
  addEventListener("beforeunload", (event) => isAssignment && isAtRisk() && event.preventDefault());
  update();
}
