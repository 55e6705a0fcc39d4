// Kleiner Brauhelfer 2's JSON: the rows of one brew from each table of its database, in metric units.
import { quote } from '../../../api/errors.js';
import { round } from '../../../core/units/temperature.js';
import type { Recipe } from '../recipe.js';
import { RecipeBuilder } from './builder.js';
import { quietly } from './reading.js';
import { objectOf, textOf, wordFor } from './words.js';
import type { Fields, Raw } from './words.js';

const STEP_TYPES = ['infusion', 'temperature', 'infusion', 'malt', 'decoction'];
const OLDER_STEP_TYPES = ['infusion', 'temperature', 'infusion', 'decoction'];
const HOP_USES = ['boil', 'first wort', 'boil start', 'boil', 'flame-out', 'whirlpool'];
const OTHER_USES = ['fermenter', 'boil', 'mash'];
const UNITS = ['kg', 'g', 'mg', 'item', 'l', 'ml'];
/** `erg_Menge` is in these, whichever of the units above is shown. */
const STORED_UNITS = ['g', 'g', 'g', 'item', 'ml', 'ml'];
const WATER_AGENT = '6';
/** The room that the program allows a kilogram of malt in the mash. */
const LITRES_PER_KG = 0.75;

const figure = (value: Raw): number => quietly(value, 'litres') ?? 0;

export const isBrauhelfer = (fields: Fields): boolean =>
  ['Sudname', 'Kochdauer'].some((key) => key in objectOf(fields.Sud));

/** Older versions have the table `Rasten`, whose one share is of the water or of the mash. */
function fromOlderRow(row: Fields): Fields {
  const type = wordFor(OLDER_STEP_TYPES, row.Typ);
  const share = row.Mengenfaktor === undefined ? undefined : 100 * figure(row.Mengenfaktor);
  return {
    Name: row.Name,
    Typ: type,
    TempRast: row.Temp,
    DauerRast: row.Dauer,
    AnteilWasser: type === 'infusion' ? share : undefined,
    AnteilMaische: share,
  };
}

/** Water and malt are given as shares of the whole, and a decoction as a share of the mash so far. */
function readMash(recipe: RecipeBuilder, rows: Fields[], totalLitres: number): void {
  const totalKg = recipe.grainKg;
  const later = (key: string): number => rows.slice(1).reduce((sum, row) => sum + figure(row[key]), 0);
  let [litres, kilograms] = [0, 0];
  rows.forEach((row, index) => {
    const share = (key: string): number =>
      (index === 0 ? figure(row[key]) || 100 - later(key) : figure(row[key])) / 100;
    const [water, malt] = [share('AnteilWasser') * totalLitres, share('AnteilMalz') * totalKg];
    const type = wordFor(STEP_TYPES, row.Typ);
    recipe.step({
      name: row.Name,
      type: type === 'malt' && water > 0 ? 'infusion' : type,
      temperature: row.TempRast,
      time: row.DauerRast,
      water,
      waterTemperature: row.TempWasser,
      drawn: {
        volume: (figure(row.AnteilMaische) / 100) * (litres + LITRES_PER_KG * kilograms),
        restTemperature: row.TempExtra2,
        restTime: row.DauerExtra2,
        boilTime: row.DauerExtra1,
      },
    });
    if (index === 0) recipe.grainAtDoughIn(malt);
    else if (malt > 0) {
      const percent = round(100 * share('AnteilMalz'), 1);
      recipe.note(`Keep ${percent} % of the grain back at dough-in: it goes in at mash step ${index + 1}.`);
      recipe.addition({ name: 'Grain kept back', use: 'mash', step: index + 1, dose: malt });
    }
    litres += water;
    kilograms += malt;
  });
}

/** A negative time is so long after flame-out, while the wort stands hot. */
function readHops(recipe: RecipeBuilder, hops: Fields[], boilTime: Raw, standMinutes: number): void {
  let stands = false;
  for (const hop of hops) {
    const base = { name: hop.Name, type: 'hop', dose: { value: hop.erg_Menge, unit: 'g' } };
    const use = wordFor(
      HOP_USES,
      typeof hop.Vorderwuerze === 'boolean' ? Number(hop.Vorderwuerze) : (hop.Vorderwuerze ?? 0),
    );
    const after = -(quietly(hop.Zeit, 'minutes') ?? 0);
    if (use === 'whirlpool' || (use === 'boil' && after > 0)) {
      const time = Math.max(standMinutes, after);
      if (after > 0)
        recipe.note(
          `${quote(textOf(hop.Name))} is due ${after} min after flame-out, but is announced as the stand begins.`,
        );
      recipe.addition({ ...base, use: 'whirlpool', time });
      stands ||= time > 0;
    } else if (use === 'boil start') recipe.addition({ ...base, use: 'boil', time: boilTime });
    else recipe.addition({ ...base, use, time: use === 'flame-out' ? 0 : hop.Zeit });
  }
  if (standMinutes > 0 && !stands) recipe.standWithoutHops(standMinutes);
}

export function readBrauhelferRecipe(root: Fields): Recipe {
  const brew = objectOf(root.Sud);
  return RecipeBuilder.build(brew.Sudname, (recipe) => {
    const litres = (key: string, what: string): number => recipe.number(brew[key], 'litres', what, 'optional') ?? 0;
    const water = {
      mash: litres('erg_WHauptguss', 'The mash water'),
      sparge: litres('erg_WNachguss', 'The sparge water'),
    };
    const boilTime = brew.Kochdauer ?? brew.KochdauerNachBitterhopfung;
    recipe.remarks(
      brew.Kommentar,
      brew.BemerkungMaischplan,
      brew.BemerkungZutatenMaischen,
      brew.BemerkungZutatenKochen,
    );
    recipe.boil(boilTime);
    recipe.figures({
      doughIn: brew.EinmaischenTemp,
      spargeLitres: water.sparge,
      topUpLitres: round(figure(brew.erg_W_Gesamt) - water.mash - water.sparge, 1),
    });

    const malts = recipe.entries(root.Malzschuettung, 'fermentables');
    for (const malt of malts) recipe.fermentable({ name: malt.Name, use: '', dose: malt.erg_Menge });
    // The export for a controller has only the sum of the malts.
    if (malts.length === 0 && figure(brew.erg_S_Gesamt) > 0) {
      recipe.fermentable({ name: 'Malt', use: '', dose: brew.erg_S_Gesamt });
    }
    const rows = recipe.entries(root.Maischplan, 'mash steps');
    readMash(recipe, rows.length > 0 ? rows : recipe.entries(root.Rasten, 'mash steps').map(fromOlderRow), water.mash);
    const stand = recipe.number(brew.Nachisomerisierungszeit, 'minutes', 'The time after flame-out', 'optional');
    readHops(recipe, recipe.entries(root.Hopfengaben, 'hops'), boilTime, stand ?? 0);

    for (const other of recipe.entries(root.WeitereZutatenGaben, 'additions')) {
      recipe.addition({
        name: other.Name,
        type: textOf(other.Typ) === WATER_AGENT ? 'water agent' : undefined,
        use: wordFor(OTHER_USES, other.Zeitpunkt),
        time: other.Zugabedauer,
        dose: { value: other.erg_Menge, unit: wordFor(STORED_UNITS, other.Einheit ?? 1) },
      });
    }
    // These are dosed by the litre.
    for (const agent of recipe.entries(root.Wasseraufbereitung, 'water agents')) {
      for (const use of ['mash', 'sparge'] as const) {
        const dose = { value: figure(agent.Menge) * water[use], unit: wordFor(UNITS, agent.Einheit ?? 1) };
        if (dose.value > 0 || use === 'mash') recipe.addition({ name: agent.Name, type: 'water agent', use, dose });
      }
    }
  });
}
