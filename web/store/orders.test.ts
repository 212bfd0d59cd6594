// Students on three computers, whose clocks disagree, do things in any order.
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { earlierVersions, rivalsOf } from "./history";
import { choose } from "./revise";
import { BLANK, NAMES, textsIn, World, type Computer, type File } from "./testing-model";

interface Step {
  computer: Computer;
  name: string;
  /** For choices among tabs, files and versions. */
  pick: <T>(choices: T[]) => T | undefined;
}

const withFile =
  (act: (world: World, step: Step, file: File) => void) => (world: World, step: Step) => {
    const file = step.pick(world.files.slice(-3));
    if (file) act(world, step, file);
  };

const ACTIONS: Record<string, (world: World, step: Step) => void> = {
  type(world, { computer, name }) {
    computer.follow(0);
    world.type(computer, 0, name, world.newText());
  },
  typeTheSameAsOthersMay(world, { computer, name }) {
    computer.follow(0);
    world.type(computer, 0, name, "the obvious answer");
  },
  typeInALateTab: (world, { computer, name }) => world.type(computer, 1, name, world.newText()),
  lateTabHears: (_, { computer }) => computer.follow(1),
  reload: (_, { computer }) => computer.reload(),
  check: (world, { computer, name }) =>
    world.replace(computer, name, (draft) => {
      if (!draft.isOwn) draft.judge(draft.text, { verdict: "right", feedback: "", basis: 0 });
    }),
  resetOrDelete: (world, { computer, name }) =>
    world.replace(computer, name, (draft) => {
      if (!draft.isOwn) draft.reset();
      else if (draft.text) draft.delete();
    }),
  undo: (world, { computer, name }) =>
    world.replace(computer, name, (draft) => draft.erased && draft.restore(draft.erased)),
  history: (world, { computer, name, pick }) =>
    world.replace(computer, name, (draft) => {
      const entry = pick(earlierVersions(computer.store, name));
      if (entry) draft.restore(entry.item);
    }),
  choose: (world, { computer, name, pick }) =>
    world.replace(computer, name, () => {
      const [rival] = rivalsOf(computer.store, name);
      if (!rival) return undefined;
      const text = textsIn({ [name]: rival.item })[name] ?? BLANK;
      choose(computer.store, name, rival.item, pick([true, false]) === true);
      if (computer.texts[name] !== text) computer.owed.push([name, text]);
      return text;
    }),
  save: (world, { computer }) => world.save(computer),
  download: (world, { computer }) => world.download(computer),
  editInJupyter: withFile((world, { name }, file) =>
    world.editInJupyter(file, name, world.newText()),
  ),
  clearInJupyter: withFile((world, { name }, file) => world.editInJupyter(file, name, BLANK)),
  restoreOrOpen: withFile((world, { computer }, file) => world.bringIn(computer, file)),
  openAndUndo: withFile((world, { computer }, file) => world.openAndUndo(computer, file)),
};

const COMMON = [
  "type",
  "type",
  "save",
  "download",
  "restoreOrOpen",
  "restoreOrOpen",
  "restoreOrOpen",
];
const aComputer = fc.nat(2);
const aName = fc.constantFrom(...NAMES);
const aStep = fc.tuple(
  fc.constantFrom(...Object.keys(ACTIONS), ...COMMON),
  aComputer,
  aName,
  fc.nat(5),
);

afterEach(() => vi.useRealTimers());

test(
  "no text is lost or replaced unasked, and a second merge changes nothing",
  { timeout: 300_000 },
  () => {
    const reached: Record<string, number> = {};
    const oldWork = fc.array(fc.tuple(aComputer, aName), { maxLength: 2 });
    const steps = fc.array(aStep, { maxLength: 40, size: "max" });
    const property = fc.property(oldWork, steps, (old, history) => {
      const world = new World(reached);
      const { computers } = world;
      for (const [place, name] of old) world.beginWithOldWork(computers[place] as Computer, name);
      for (const computer of computers) computer.reload();
      for (const [time, [action, place, name, choice]] of history.entries()) {
        const computer = computers[place] as Computer;
        vi.setSystemTime(computer.clock + time);
        ACTIONS[action]?.(world, { computer, name, pick: (all) => all[choice % all.length] });
        computer.checkThatNothingIsLost();
        world.checkClaims(computer);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
    for (const each of ["added", "replaced", "removed", "older", "rival", "clash of tabs", "ready"])
      expect(reached[each], each).toBeGreaterThan(20);
  },
);
