// Reading one recipe's lists, numbers and doses, with a note of whatever was guessed or passed over.
import { Refusal, quote } from '../../../api/errors.js';
import { SCHEDULE_LIMITS } from '../../../core/brew/schedule.js';
import { amountOf } from '../../../core/units/dose.js';
import { isObject } from '../../../core/units/plain.js';
import { isUnitOf, readQuantity } from '../../../core/units/quantity.js';
import type { Kind } from '../../../core/units/quantity.js';
import { RECIPE_LIMITS } from '../../../text/limits.js';
import type { RecipeAddition } from '../recipe.js';
import { isBlank, objectOf, textOf } from './words.js';
import type { Fields, Raw } from './words.js';

const MOST_NOTES = 50;
const COUNTED = /tablet|whirlfloc|protafloc|campden|capsule/i;
/** So many kilograms or litres of a fining are a count. */
const COUNT = { least: 0.25, most: 20 };

const REMARKS = { lengthRead: 10_000, mostQuoted: 3 };
const INSTRUCTION = /\d ?(?:[°º](?!dh|p\b)|min|grad|deg|[cf]\b)|whirlpool|flame.?out/i;
const ANOTHER_DAY = /ferment|pitch|yeast|dry.?hop|bottl|\bkeg|lager|\bdays?\b|week|gär|hefe|stopf|\btage|woche|reif/i;

/** For a figure that is only a hint: null when it is missing or unreadable. */
export const quietly = (raw: Raw, kind: Kind): number | null =>
  isObject(raw) ? readQuantity(raw.value, kind, textOf(raw.unit)) : readQuantity(raw, kind);

export class Reading {
  protected readonly notes: string[] = [];

  note(text: string): void {
    const { notes } = this;
    if (notes.length < MOST_NOTES) notes.push(text);
    else notes[MOST_NOTES] = 'More was guessed or left out than is listed here.';
  }

  checkCount(count: number, what: string): void {
    if (count <= RECIPE_LIMITS.entries) return;
    throw new Refusal('invalid', `The recipe has more than the limit of ${RECIPE_LIMITS.entries} ${what}.`);
  }

  /** The objects in a list. One object alone counts as a list of one. */
  entries(list: Raw, what: string): Fields[] {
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

  /** Prose is not understood, but a sentence with a temperature or a time in it is worth the brewer's eye. */
  remarks(...texts: Raw[]): void {
    const sentences = texts
      .flatMap((text) => (typeof text === 'string' ? text.slice(0, REMARKS.lengthRead) : []))
      .flatMap((text) => text.split(/[\r\n]|<[^<>]{1,200}>|(?<=\S{4}[.!]) /))
      .filter((sentence) => INSTRUCTION.test(sentence) && !ANOTHER_DAY.test(sentence));
    if (sentences.length === 0) return;
    const quoted = sentences.slice(0, REMARKS.mostQuoted).map((sentence) => `"${textOf(sentence)}"`);
    const more = sentences.length > quoted.length ? ` and ${sentences.length - quoted.length} more` : '';
    this.note(`The recipe's notes are not followed, so read them: ${quoted.join(', ')}${more}.`);
  }

  /** BeerXML has only kilograms and litres, so exporters write one tablet as one of those. */
  doseOrCount(name: Raw, type: Raw, dose: { value: Raw; unit: string }): Raw {
    const value = /^(kg|l)$/i.test(dose.unit) ? (quietly(dose.value, 'litres') ?? 0) : 0;
    if (value < COUNT.least) return dose;
    const reads = `${quote(textOf(name))} is ${value} ${dose.unit} in the file`;
    const fining = /fining/i.test(textOf(type)) && Number.isInteger(value / COUNT.least);
    if (value <= COUNT.most && (fining || COUNTED.test(textOf(name)))) {
      this.note(`${reads}, which is taken as a count.`);
      return { value, unit: 'item' };
    }
    if (Number.isInteger(value) || /water|fining/i.test(textOf(type)))
      this.note(`${reads}: check that this is the unit.`);
    return dose;
  }

  protected dose(name: string, raw: Raw): Pick<RecipeAddition, 'grams' | 'amount'> {
    const { value, unit } = objectOf(raw);
    const what = `The amount of ${quote(name)}`;
    if (!isObject(raw) || isUnitOf('kilograms', textOf(unit))) {
      const kilograms = this.number(raw, 'kilograms', what, 'optional');
      return { grams: kilograms === null ? null : kilograms * 1000 };
    }
    const number = this.number(value, 'litres', what, 'optional');
    if (!number) return { grams: null };
    const amount = amountOf(number, textOf(unit));
    if (amount && amount.value >= 0 && amount.value <= SCHEDULE_LIMITS.grams) return { grams: null, amount };
    this.note(`${what} is ${number} ${quote(textOf(unit))}, which is not a known dose: it is announced without one.`);
    return { grams: null };
  }
}
