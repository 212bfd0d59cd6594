// An exercise that has no check can be ticked by hand.
for (const box of document.querySelectorAll("input[data-tick]")) {
  const { page, store } = wrmc;
  const key = `tick/${box.dataset.tick}`;
  const follow = () => (box.checked = store.get(key)?.done === true);
  box.onchange = () => store.set(key, { page, done: box.checked, at: Date.now() });
  box.disabled = false;
  store.watch(follow);
  follow();
}
