// The part of reading that the formats share: numbers, names, and what a `use` or a fermentable's type means.
import { Refusal, quote } from '../../../api/errors.js';
import { SCHEDULE_LIMITS } from '../../../core/brew/schedule.js';
import { isObject } from '../../../core/units/plain.js';
import { RECIPE_LIMITS } from '../../../text/limits.js';
import { tidyName } from '../recipe.js';
import type { ExportedRecipe, Recipe, RecipeAddition } from '../recipe.js';
import { readQuantity } from '../../../core/units/quantity.js';
import type { Kind } from '../../../core/units/quantity.js';

/** A value as the file has it: a number, text, or `{ value, unit }`. */
type Raw = unknown;
export type Use = RecipeAddition['use'] | 'flame-out' | 'sparge' | 'later';

const MOST_NOTES = 50;
const USES: [Use, RegExp][] = [
  ['boil', /^(boil|boiling|kettle|bittering)$/],
  ['stand', /^(aroma|whirlpool|hopstand|steep|hopback|aromahopstand|aromawhirlpool|steepwhirlpool)$/],
  ['flame-out', /^(flameout|knockout)$/],
  ['first-wort', /^(firstwort(hops?)?|fwh)$/],
  ['mash', /^mash$/],
  ['sparge', /^sparge$/],
  ['later', /^(dry|primary|secondary|tertiary|ferment|bottl|keg|packag|condition)/],
];
const NOT_MASHED = /sugar|extract|honey|juice|fruit|syrup|other/i;
const MASHED = /grain|malt|adjunct|raw|flake/i;

export const objectOf = (value: unknown): Record<string, unknown> => (isObject(value) ? value : {});
export const textOf = (value: Raw): string =>
  typeof value === 'string' || typeof value === 'number' ? tidyName(String(value)) : '';
export const isTrue = (value: Raw): boolean => value === true || /^(true|yes|1)$/i.test(textOf(value));

export function useOf(word: Raw): Use | undefined {
  const letters = textOf(word)
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^a-z]/g, '')
    .replace(/^addto/, '');
  return USES.find(([, pattern]) => pattern.test(letters))?.[0];
}

const isBlank = (value: Raw): boolean =>
  value === undefined ||
  value === null ||
  (typeof value === 'string' && /^(|-|null|nil|none|nan|undefined)$/i.test(value.trim()));

export class RecipeBuilder {
  private readonly facts: Omit<ExportedRecipe, 'name'> = {
    boilMinutes: null,
    grainKg: 0,
    steps: [],
    additions: [],
    notes: [],
  };

  /** A fault in one recipe refuses that recipe, and leaves the others in the file alone. */
  static build(rawName: Raw, fill: (recipe: RecipeBuilder) => void): Recipe {
    const builder = new RecipeBuilder();
    const name = textOf(rawName) || 'Unnamed recipe';
    if (textOf(rawName) === '') builder.note(`The recipe has no name, so it is called "${name}".`);
    if (typeof rawName === 'string' && rawName.trim().length > SCHEDULE_LIMITS.nameLength) {
      builder.note(`The name is cut to ${SCHEDULE_LIMITS.nameLength} characters.`);
    }
    try {
      fill(builder);
      return { name, ...builder.facts };
    } catch (error) {
      if (error instanceof Refusal) return { name, error: error.message };
      throw error;
    }
  }

  note(text: string): void {
    const { notes } = this.facts;
    if (notes.length < MOST_NOTES) notes.push(text);
    else notes[MOST_NOTES] = 'More was guessed or left out than is listed here.';
  }

  checkCount(count: number, what: string): void {
    if (count <= RECIPE_LIMITS.entries) return;
    throw new Refusal('invalid', `The recipe has more than the limit of ${RECIPE_LIMITS.entries} ${what}.`);
  }

  /** The objects in a list. One object alone counts as a list of one. */
  entries(list: Raw, what: string): Record<string, unknown>[] {
    if (isBlank(list)) return [];
    const items: unknown[] = Array.isArray(list) ? list : [list];
    this.checkCount(items.length, what);
    if (!items.every(isObject))
      throw new Refusal('invalid', `The list of ${what} is damaged: export the recipe again.`);
    return items;
  }

  /** Null when not given. One that is given but unreadable refuses the recipe if the brew hangs on it. */
  number(raw: Raw, kind: Kind, what: string, need: 'vital' | 'optional'): number | null {
    const [value, unit] = isObject(raw) ? [raw.value, textOf(raw.unit)] : [raw, ''];
    if (isBlank(value)) return null;
    const number = readQuantity(value, kind, unit);
    if (number !== null) return number;
    const fault = `${what} is ${quote(value)}${unit && ` ${quote(unit)}`}, which is not a number in a known unit`;
    if (need === 'vital') throw new Refusal('invalid', `${fault}: correct it and export the recipe again.`);
    this.note(`${fault}, so it is ignored.`);
    return null;
  }

  boil(time: Raw): void {
    this.facts.boilMinutes = this.number(time, 'minutes', 'The boil time', 'vital');
  }

  step(raw: { temperature: Raw; time: Raw; endTemperature?: Raw; water?: Raw }): void {
    const of = `of mash step ${this.facts.steps.length + 1}`;
    this.facts.steps.push({
      temperature: this.number(raw.temperature, 'celsius', `The temperature ${of}`, 'vital'),
      minutes: this.number(raw.time, 'minutes', `The time ${of}`, 'vital'),
      endTemperature: readQuantity(raw.endTemperature, 'celsius'),
      litres: this.number(raw.water, 'litres', `The water amount ${of}`, 'optional'),
    });
  }

  /** Counts what is mashed, for the strike temperature. */
  fermentable(raw: { name: Raw; type: Raw; weight: Raw }): void {
    const [name, type] = [quote(textOf(raw.name)), textOf(raw.type).normalize('NFKC')];
    if (NOT_MASHED.test(type)) return;
    if (!MASHED.test(type)) this.note(`${name} is of the unknown type ${quote(type)}, and is counted as grain.`);
    const kilograms = this.number(raw.weight, 'kilograms', `The weight of ${name}`, 'optional');
    if (kilograms === null || kilograms < 0)
      this.note(`${name} has no weight, so the strike temperature leaves it out.`);
    this.facts.grainKg += Math.max(0, kilograms ?? 0);
  }

  addition(raw: { name: Raw; use: Raw; time: Raw; weight?: Raw; temperature?: Raw }): void {
    const name = textOf(raw.name) || 'Unnamed addition';
    const use = this.decideUse(name, raw.use);
    if (use === undefined) return;
    const of = `of ${quote(name)}`;
    const kilograms = this.number(raw.weight, 'kilograms', `The weight ${of}`, 'optional');
    const timed = use === 'boil' || use === 'stand' || use === 'flame-out';
    const minutes = timed ? this.number(raw.time, 'minutes', `The time ${of}`, 'vital') : null;
    if (use === 'flame-out' && minutes)
      this.note(`${quote(name)} goes in at flame-out: its ${minutes} min are ignored.`);
    this.facts.additions.push({
      name,
      use: use === 'flame-out' ? 'boil' : use,
      minutes: use === 'flame-out' ? 0 : minutes,
      grams: kilograms === null ? null : kilograms * 1000,
      // Brewer's Friend writes a temperature on boil and dry hops too.
      temperature:
        use === 'stand' ? this.number(raw.temperature, 'celsius', `The temperature ${of}`, 'optional') : null,
    });
  }

  private decideUse(name: string, word: Raw): Exclude<Use, 'sparge' | 'later'> | undefined {
    if (textOf(word) === '') {
      this.note(`${quote(name)} has no use given, and is taken as a boil addition.`);
      return 'boil';
    }
    const use = useOf(word);
    if (use === 'sparge') this.note(`${quote(name)} goes in the sparge water: there is no reminder for it.`);
    if (use === undefined) this.note(`${quote(name)} is left out: its use, ${quote(textOf(word))}, is not known.`);
    return use === 'sparge' || use === 'later' ? undefined : use;
  }
}
