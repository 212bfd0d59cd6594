// A chain in an address, such as #pi=1,2&Q=0,1;1,0&f=3,4&alpha=2&m=1. Readers keep such links.
// Commas part the numbers and semicolons the rows. Anything but numbers is refused.

export const TEXTS = ["pi", "Q", "f"] as const;
export const SLIDERS = ["alpha", "m"] as const;
export const FIELDS = [...TEXTS, ...SLIDERS];

export type TextField = (typeof TEXTS)[number];
export type SliderField = (typeof SLIDERS)[number];
export type FormValues = Partial<Record<TextField | SliderField, string | number>>;
/** The rows of each field, as Python read them. */
export type Numbers = Record<TextField, string[][]>;
export type Limits = Record<SliderField, { min: string; max: string }>;

export function linkTo(numbers: Numbers, sliders: Record<SliderField, number>): string {
  const texts = TEXTS.map(
    (name) => `${name}=${numbers[name].map((row) => row.join(",")).join(";")}`,
  );
  return `#${[...texts, ...SLIDERS.map((name) => `${name}=${sliders[name]}`)].join("&")}`;
}

/** Returns "none" for an address that is about something else, such as a heading. */
export function readLink(hash: string, limits: Limits): FormValues | "none" | "damaged" {
  const pairs = hash.slice(1).split("&");
  const given: Record<string, string> = Object.fromEntries(pairs.map((pair) => pair.split("=")));
  if (!TEXTS.some((name) => name in given)) return "none";

  const textOf = (name: string) => given[name] ?? "";
  const holdsNumbers = (name: string) => /^[-+.,;/e\d]{1,5000}$/.test(textOf(name));
  const isInRange = (name: SliderField) => {
    const value = Number(textOf(name));
    return Number(limits[name].min) <= value && value <= Number(limits[name].max);
  };
  if (!FIELDS.every(holdsNumbers) || !SLIDERS.every(isInRange)) return "damaged";
  const asTyped = (name: string) => textOf(name).replaceAll(",", " ").replaceAll(";", "\n");
  return Object.fromEntries(FIELDS.map((name) => [name, asTyped(name)]));
}
