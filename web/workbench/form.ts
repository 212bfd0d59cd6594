// The workbench's fields, whose markup is in book/workbench.md.
import { find } from "../shared/dom";
import type { WorkbenchFields } from "../store/items";
import { FIELDS, SLIDERS, type FormValues } from "./link";

export function controlsOf(form: HTMLElement) {
  const named = <T extends Element>(name: string, kind: new () => T) =>
    find(form, `[name=${name}]`, kind);
  return {
    form,
    model: named("model", HTMLSelectElement),
    pi: named("pi", HTMLTextAreaElement),
    Q: named("Q", HTMLTextAreaElement),
    f: named("f", HTMLTextAreaElement),
    rule: named("rule", HTMLSelectElement),
    alpha: named("alpha", HTMLInputElement),
    m: named("m", HTMLInputElement),
    run: named("run", HTMLButtonElement),
    stop: named("stop", HTMLButtonElement),
    share: named("share", HTMLButtonElement),
    status: find(form, ".run-status"),
    output: find(form, "output"),
  };
}

export type Controls = ReturnType<typeof controlsOf>;

export function chainIn({ pi, Q, f, alpha, m }: Controls): WorkbenchFields {
  return { pi: pi.value, Q: Q.value, f: f.value, alpha: alpha.valueAsNumber, m: m.valueAsNumber };
}

export function fill(controls: Controls, values: FormValues): void {
  for (const name of FIELDS) if (name in values) controls[name].value = String(values[name]);
  updateLabels(controls);
}

export function updateLabels(controls: Controls): void {
  const { form, rule, alpha, Q } = controls;
  for (const name of SLIDERS) find(form, `[data-shows=${name}]`).textContent = controls[name].value;
  const isNamedRule = [...rule.options].some(({ value }) => value === alpha.value);
  rule.value = isNamedRule ? alpha.value : "";
  Q.rows = Math.min(9, Math.max(3, Q.value.split("\n").length));
}
