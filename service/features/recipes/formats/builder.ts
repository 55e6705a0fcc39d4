// What the formats share in putting a recipe together: its steps, and where each ingredient belongs.
import { Refusal, quote } from '../../../api/errors.js';
import { SCHEDULE_LIMITS } from '../../../core/brew/schedule.js';
import type { Kind } from '../../../core/units/quantity.js';
import { round } from '../../../core/units/temperature.js';
import type { Details, ExportedRecipe, Recipe, RecipeAddition } from '../recipe.js';
import { Reading, quietly } from './reading.js';
import { kindByName, kindByType, stepKindOf, textOf, useOf } from './words.js';
import type { FermentableKind, Raw, Use } from './words.js';

const PRIMING = /priming|bottling/i;

const DETAILS = {
  steepTemperature: ['celsius', 'The steep temperature'],
  steepMinutes: ['minutes', 'The steep time'],
  doughIn: ['celsius', 'The dough-in temperature'],
  spargeLitres: ['litres', 'The amount of sparge water'],
  spargeTemperature: ['celsius', 'The sparge temperature'],
  preBoilLitres: ['litres', 'The boil volume'],
  topUpLitres: ['litres', 'The amount of top-up water'],
} as const satisfies Partial<Record<keyof Details, [Kind, string]>>;

export interface RawStep {
  name?: Raw;
  type?: Raw;
  temperature: Raw;
  time: Raw;
  endTemperature?: Raw;
  water?: Raw;
  waterTemperature?: Raw;
  drawn?: { volume?: Raw; restTemperature?: Raw; restTime?: Raw; boilTime?: Raw };
}

export interface RawAddition {
  name: Raw;
  /** "hop", or the file's type for another ingredient, such as "Water Agent". */
  type?: Raw;
  use: Raw;
  time?: Raw;
  /** `{ value, unit }`, or a weight in kilograms. */
  dose?: Raw;
  temperature?: Raw;
  /** The mash step, counted from 1, and the time into it. */
  step?: number;
  after?: Raw;
}

/** Leaves out what is not given, so that a recipe is the same before and after it is stored. */
const given = <Value extends object>(fields: Value): { [Key in keyof Value]?: NonNullable<Value[Key]> } =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined && value !== null)) as Value &
    Record<keyof Value, never>;

export class RecipeBuilder extends Reading {
  private readonly details: Details = { grain: [], extract: false };
  private readonly facts: Omit<ExportedRecipe, 'name'> = {
    boilMinutes: null,
    grainKg: 0,
    steps: [],
    additions: [],
    notes: this.notes,
    details: this.details,
  };
  private recipeType = '';
  private readonly steeped: string[] = [];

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
      builder.decideExtract();
      return { name, ...builder.facts };
    } catch (error) {
      if (error instanceof Refusal) return { name, error: error.message };
      throw error;
    }
  }

  /** Such as "All Grain" or "Extract". */
  type(word: Raw): void {
    this.recipeType = textOf(word);
  }

  boil(time: Raw): void {
    this.facts.boilMinutes = this.number(time, 'minutes', 'The boil time', 'vital');
  }

  figures(raw: Partial<Record<keyof typeof DETAILS, Raw>>): void {
    for (const key of Object.keys(raw) as (keyof typeof DETAILS)[]) {
      const [kind, what] = DETAILS[key];
      const value = this.number(raw[key], kind, what, 'optional');
      if (value !== null && value >= 0) this.details[key] = value;
    }
  }

  sour(temperature: Raw, time: Raw): void {
    if (this.details.sour) return this.note('The recipe sours twice: only the first is in the schedule.');
    this.details.sour = {
      temperature: this.number(temperature, 'celsius', 'The temperature of the souring', 'vital'),
      minutes: this.number(time, 'minutes', 'The time of the souring', 'vital'),
    };
  }

  step(raw: RawStep): void {
    const number = this.facts.steps.length + 1;
    const of = `of mash step ${number}`;
    const kind = stepKindOf(raw.type);
    const temperature = this.number(raw.temperature, 'celsius', `The temperature ${of}`, 'vital');
    const minutes = this.number(raw.time, 'minutes', `The time ${of}`, 'vital');
    let litres = this.number(raw.water, 'litres', `The water amount ${of}`, 'optional');
    let drawn;
    if (kind === 'decoction' && number > 1) {
      const part = (value: Raw, kind: Kind): number | null =>
        this.number(value, kind, `The decoction ${of}`, 'optional');
      let volume = part(raw.drawn?.volume, 'litres');
      // A format with one volume for a step means by it what the decoction draws.
      if (!volume) [volume, litres] = [litres, null];
      drawn = given({
        litres: volume,
        restTemperature: part(raw.drawn?.restTemperature, 'celsius'),
        restMinutes: part(raw.drawn?.restTime, 'minutes'),
        boilMinutes: part(raw.drawn?.boilTime, 'minutes'),
      });
    }
    this.facts.steps.push({
      temperature,
      minutes,
      endTemperature: quietly(raw.endTemperature, 'celsius'),
      litres,
      ...given({
        name: textOf(raw.name) || null,
        kind,
        waterTemperature: quietly(raw.waterTemperature, 'celsius'),
        drawn,
      }),
    });
  }

  /** For a file that lists no malts, or holds some back from dough-in. */
  grainAtDoughIn(kilograms: number): void {
    this.facts.grainKg = Math.max(0, kilograms);
  }

  get grainKg(): number {
    return this.facts.grainKg;
  }

  /** Grain goes to the grain bill, and the rest to the additions. With no `type` in the format, the name tells. */
  fermentable(raw: RawAddition): void {
    const name = textOf(raw.name) || 'Unnamed fermentable';
    const steeped = /^steep/i.test(textOf(raw.use));
    const use = steeped ? 'mash' : useOf(raw.use);
    if (use === 'later') return;
    const kind = this.fermentableKind(name, raw.type);
    if (kind === 'grain' && (use ?? 'mash') === 'mash') return this.grain(name, raw.dose, steeped);
    if (use === undefined && PRIMING.test(name)) {
      return this.note(`${quote(name)} is taken to be for bottling, and is left out.`);
    }
    if (use === undefined && kind === 'fruit') {
      return this.note(`${quote(name)} has no use given, so it is taken to be for the fermenter and is left out.`);
    }
    const addition = this.read(name, use ?? 'boil', raw);
    this.facts.additions.push({ ...addition, kind: kind === 'extract' ? 'extract' : 'sugar' });
  }

  /** The flag marks priming sugar in one program, and a late addition in the next. Only extract is surely for the kettle. */
  afterTheBoil({ name, type, dose }: Pick<RawAddition, 'name' | 'type' | 'dose'>): void {
    if (kindByType(type) === 'extract' && !PRIMING.test(textOf(name))) {
      this.note(`${quote(textOf(name))} is marked for after the boil, so it goes in at flame-out.`);
      return this.fermentable({ name, type, dose, use: 'flame-out' });
    }
    const kilograms = quietly(dose, 'kilograms');
    const weighs = kilograms ? ` (${round(kilograms, 3)} kg)` : '';
    this.note(`${quote(textOf(name))}${weighs} goes in at some time after the boil: there is no reminder for it.`);
  }

  standWithoutHops(minutes: number): void {
    this.note(`The wort stands for ${minutes} min after flame-out: wait that long before you start to cool it.`);
  }

  addition(raw: RawAddition): void {
    const name = textOf(raw.name) || 'Unnamed addition';
    const use = this.decideUse(name, raw.use);
    if (use === undefined) return;
    const type = textOf(raw.type);
    const kind = type === 'hop' ? 'hop' : /water/i.test(type) ? 'water-agent' : undefined;
    this.facts.additions.push({ ...this.read(name, use, raw), ...given({ kind } as const) });
  }

  private fermentableKind(name: string, type: Raw): FermentableKind {
    const typed = kindByType(type);
    // Programs file lactose and rice hulls alike under these two types.
    if (typed && typed !== 'other' && !/adjunct/i.test(textOf(type))) return typed;
    const kind = kindByName(name) ?? typed;
    if (!kind && type !== undefined) {
      this.note(`${quote(name)} is of the unknown type ${quote(textOf(type))}, and is counted as grain.`);
    }
    return kind ?? 'grain';
  }

  private grain(name: string, weight: Raw, steeped: boolean): void {
    const kilograms = this.number(weight, 'kilograms', `The weight of ${quote(name)}`, 'optional');
    const known = kilograms !== null && kilograms >= 0;
    if (!known) this.note(`${quote(name)} has no weight, so the strike temperature leaves it out.`);
    this.facts.grainKg += known ? kilograms : 0;
    this.details.grain.push({ name, grams: known ? kilograms * 1000 : null });
    if (steeped) this.steeped.push(name);
  }

  private read(name: string, use: Exclude<Use, 'later'>, raw: RawAddition): RecipeAddition {
    const of = `of ${quote(name)}`;
    const dose = this.dose(name, raw.dose);
    const untimed = use === 'first-wort' || use === 'sparge';
    const minutes = untimed
      ? null
      : this.number(raw.time, 'minutes', `The time ${of}`, use === 'mash' ? 'optional' : 'vital');
    if (use === 'flame-out' && minutes)
      this.note(`${quote(name)} goes in at flame-out: its ${minutes} min are ignored.`);
    return {
      name,
      use: use === 'flame-out' ? 'boil' : use,
      minutes: use === 'flame-out' ? 0 : minutes,
      ...dose,
      // Brewer's Friend writes a temperature on boil and dry hops too.
      temperature:
        use === 'stand' ? this.number(raw.temperature, 'celsius', `The temperature ${of}`, 'optional') : null,
      ...(use === 'mash' && given({ step: raw.step, afterMinutes: quietly(raw.after, 'minutes') })),
    };
  }

  private decideUse(name: string, word: Raw): Exclude<Use, 'later'> | undefined {
    if (textOf(word) === '') {
      this.note(`${quote(name)} has no use given, and is taken as a boil addition.`);
      return 'boil';
    }
    const use = useOf(word);
    if (use === undefined) this.note(`${quote(name)} is left out: its use, ${quote(textOf(word))}, is not known.`);
    return use === 'later' ? undefined : use;
  }

  /** The type alone is not enough: programs have a default one, which brewers leave as it is. */
  private decideExtract(): void {
    const { steps, additions, grainKg } = this.facts;
    const { grain } = this.details;
    const extracts = additions.filter(({ kind }) => kind === 'extract');
    const extractKg = extracts.reduce((sum, { grams }) => sum + (grams ?? 0), 0) / 1000;
    const saysExtract = /extract/i.test(this.recipeType);
    const needsNoMash =
      this.steeped.length === grain.length || (extractKg >= grainKg && !/partial/i.test(this.recipeType));
    this.details.extract =
      extracts.length > 0 ? saysExtract || (steps.length === 0 && needsNoMash) : saysExtract && grain.length === 0;
    if (this.details.extract) return;
    for (const name of this.steeped) this.note(`${quote(name)} is to be steeped, but goes in the mash with the rest.`);
    if (saysExtract) this.note('The recipe is of the type Extract but has none, so it is mashed.');
  }
}
