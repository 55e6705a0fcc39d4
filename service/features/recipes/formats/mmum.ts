// MaischeMalzundMehr's JSON, in °C, minutes, litres and grams. Version 1 numbers its keys where version 2 has lists.
import type { Recipe } from '../recipe.js';
import { RecipeBuilder } from './builder.js';
import { quietly } from './reading.js';
import type { RawStep } from './builder.js';
import { isBlank, textOf } from './words.js';
import type { Fields } from './words.js';

const BOILING = 100;
const COOLEST_MASH_OUT = 75;

/** Each list of version 2, and the keys of version 1 that stand for it: their number, and their field. */
const LISTS = {
  Malze: ['fermentables', /^Malz(?<n>\d+)(?:_(?<field>\w+))?$/],
  Rasten: ['mash steps', /^Infusion_Rast(?<field>temperatur|zeit)(?<n>\d+)$/],
  Dekoktionen: ['mash steps', /^Dekoktion_(?<n>\d+)_(?<field>\w+)$/],
  Vorderwuerzhopfen: ['hops', /^Hopfen_VWH_(?<n>\d+)_(?<field>\w+)$/],
  Hopfenkochen: ['hops', /^Hopfen_(?<n>\d+)_(?<field>\w+)$/],
  Gewuerze_etc: ['additions', /^WeitereZutat_Wuerze_(?<n>\d+)_(?<field>\w+)$/],
} as const;

export const isMmum = (fields: Fields): boolean =>
  'Kochzeit_Wuerze' in fields || 'Maischform' in fields || /maischemalzundmehr/i.test(textOf(fields.Rezeptquelle));

/** The site's form has spare rows, which it may export with nothing in them but a unit. */
const isFilled = (entry: Fields): boolean =>
  Object.entries(entry).some(([key, value]) => key !== 'Einheit' && !isBlank(value));

function listOf(recipe: RecipeBuilder, root: Fields, key: keyof typeof LISTS): Fields[] {
  const [what, pattern] = LISTS[key];
  if (key in root) return recipe.entries(root[key], what).filter(isFilled);
  const rows = new Map<number, [string, unknown][]>();
  for (const name of Object.keys(root)) {
    const { n, field = 'Name' } = pattern.exec(name)?.groups ?? {};
    if (n === undefined) continue;
    const row = rows.get(Number(n)) ?? [];
    row.push([field.charAt(0).toUpperCase() + field.slice(1), root[name]]);
    recipe.checkCount(rows.set(Number(n), row).size, what);
  }
  return [...rows]
    .sort(([a], [b]) => a - b)
    .map(([, row]) => Object.fromEntries(row))
    .filter(isFilled);
}

function decoctionStep(entry: Fields, index: number): RawStep {
  const step = { name: entry.Form, temperature: entry.Temperatur_resultierend, time: entry.Rastzeit };
  if (index === 0) return { ...step, type: 'infusion', water: entry.Volumen, waterTemperature: entry.Temperatur_ist };
  if (/wasser/i.test(textOf(entry.Form))) {
    const waterTemperature = /kochend/i.test(textOf(entry.Form)) ? BOILING : entry.Temperatur_ist;
    return { ...step, type: 'infusion', water: entry.Volumen, waterTemperature };
  }
  const drawn = {
    volume: entry.Volumen,
    restTemperature: entry.Teilmaische_Temperatur,
    restTime: entry.Teilmaische_Rastzeit,
    boilTime: entry.Teilmaische_Kochzeit,
  };
  return { ...step, type: 'decoction', drawn };
}

function readMash(recipe: RecipeBuilder, root: Fields): void {
  const [rests, decoctions] = [listOf(recipe, root, 'Rasten'), listOf(recipe, root, 'Dekoktionen')];
  const decocted = decoctions.length > 0 && (rests.length === 0 || /dekoktion/i.test(textOf(root.Maischform)));
  const water = root.Hauptguss ?? root.Infusion_Hauptguss;
  const steps: RawStep[] = decocted
    ? decoctions.map(decoctionStep)
    : rests.map((rest, index) => ({ temperature: rest.Temperatur, time: rest.Zeit, ...(index === 0 && { water }) }));
  recipe.figures({
    doughIn: decocted ? decoctions[0]?.Temperatur_ist : (root.Einmaischtemperatur ?? root.Infusion_Einmaischtemperatur),
    spargeLitres: root.Nachguss,
  });
  for (const step of steps) recipe.step(step);
  if (steps.length === 0) return;

  // The mash-out has no time of its own, and the last rest may be at its temperature already.
  const mashOut = recipe.number(root.Abmaischtemperatur, 'celsius', 'The mash-out temperature', 'vital');
  const last = quietly(steps.at(-1)?.temperature, 'celsius') ?? 0;
  const reached = steps.length > 1 && last >= COOLEST_MASH_OUT && last >= (mashOut ?? 0);
  if (mashOut && !reached) recipe.step({ type: 'mash-out', temperature: Math.max(mashOut, last), time: 0 });
}

function addition(recipe: RecipeBuilder, entry: Fields, unit: unknown, type?: 'hop'): void {
  const written = entry.Zeit ?? entry.Kochzeit;
  const minutes = quietly(written, 'minutes');
  const base = { name: entry.Sorte ?? entry.Name, type, dose: { value: entry.Menge, unit } };
  const timing = `${textOf(entry.Typ)} ${textOf(written)}`;
  if (/vorderw/i.test(timing)) recipe.addition({ ...base, use: 'first wort' });
  else if (/whirlpool/i.test(timing) || (minutes ?? 0) < 0) {
    recipe.addition({
      ...base,
      use: 'whirlpool',
      time: Math.abs(minutes ?? 0) || undefined,
      temperature: entry.Temperatur,
    });
  } else recipe.addition({ ...base, use: 'boil', time: written });
}

export function readMmumRecipe(root: Fields): Recipe {
  return RecipeBuilder.build(root.Name, (recipe) => {
    const version = quietly(root.ExportVersion, 'minutes') ?? 1;
    if (version >= 3) recipe.note(`This is version ${version} of the format, and is read as version 2: check it all.`);
    recipe.remarks(root.Anmerkung_Autor);
    recipe.boil(root.Kochzeit_Wuerze);
    readMash(recipe, root);
    for (const malt of listOf(recipe, root, 'Malze')) {
      recipe.fermentable({ name: malt.Name, use: '', dose: { value: malt.Menge, unit: malt.Einheit || 'kg' } });
    }
    for (const hop of listOf(recipe, root, 'Vorderwuerzhopfen'))
      addition(recipe, { ...hop, Typ: 'Vorderwuerze' }, 'g', 'hop');
    for (const hop of listOf(recipe, root, 'Hopfenkochen')) addition(recipe, hop, 'g', 'hop');
    for (const spice of listOf(recipe, root, 'Gewuerze_etc')) addition(recipe, spice, spice.Einheit || 'g');
  });
}
