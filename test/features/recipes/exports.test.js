// Real exports, which belong to their authors and so are not part of this project.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { show } from './samples.js';

const shared = process.env.KETTLED_SHARED;
const skip = shared ? false : 'KETTLED_SHARED does not name a folder of real exports';
const read = (name) => readFileSync(join(shared, 'recipes', name));

const SUPPLIED_MASH = { mash: [{ temperature: 66, minutes: 60 }] };
const NO_MASH = /no mash.*--mash.*--boil-only/;
const REFUSED = {
  'beersmith-extract-no-mash.xml': NO_MASH,
  'brewersfriend-whirlpool-no-mash.xml': NO_MASH,
  'brewtoad-bom-hop-above-boil.xml': NO_MASH,
  'hopville-nil-attributes.xml': NO_MASH,
  'unknown-zero-minute-step.xml': NO_MASH,
  'beerjson-first-wort-no-mash.json': NO_MASH,
  'brewthology-cp1252-swapped-step.xml': /swapped.*--mash 66.7:120/,
  'picobrew-bom-fahrenheit.xml': /Fahrenheit.*--fahrenheit/,
};

const rest = ({ temperature, minutes }) => `${temperature.toFixed(2)}/${minutes}`;
const timed = ({ name, minutes }) => `${name} ${minutes}`;
const names = (items = []) => items.map(({ name }) => name);

function checkMash(t, schedule, { mashSteps, grainKg, firstInfusionL }) {
  const last = mashSteps.at(-1);
  const ownMashOut = mashSteps.length > 1 && last.temperature >= 75;
  const rests = mashSteps.slice(0, ownMashOut ? -1 : undefined).filter(({ minutes }) => minutes > 0);
  t.strictSame(schedule.rests.map(rest), rests.map(rest), 'rests');
  t.equal(rest(schedule.mashOut), ownMashOut ? rest(last) : '77.00/10', 'mash-out');
  const first = rests[0].temperature;
  const rise = firstInfusionL ? ((0.41727 * grainKg) / firstInfusionL) * (first - 20) : 0;
  t.ok(Math.abs(schedule.strike - first - rise) < 0.02, 'strike');
}

function checkAdditions(t, schedule, { boilMinutes, hops, miscs }) {
  const used = (...uses) => [...hops, ...miscs].filter(({ use }) => uses.includes(use));
  const late = used('Aroma', 'Whirlpool');
  const boiled = [...used('Boil'), ...late.filter(({ minutes }) => !minutes)];
  const expected = boiled.map(({ name, minutes }) => timed({ name, minutes: Math.min(minutes ?? 0, boilMinutes) }));
  t.equal(schedule.boil.minutes, boilMinutes, 'boil');
  t.strictSame(schedule.boil.additions.map(timed).sort(), expected.sort(), 'boil additions');
  t.strictSame(
    schedule.hopStands.flatMap(({ start, additions }) => additions.map((hop) => [start, timed(hop)])),
    late.filter(({ minutes }) => minutes).map((hop) => [hop.temperature, timed(hop)]),
    'stands',
  );
  t.strictSame(names(schedule.firstWortAdditions), names(used('First Wort')), 'first wort');
  t.strictSame(names(schedule.mashAdditions), names(used('Mash')), 'mash additions');
  const all = [schedule.boil, ...schedule.hopStands].flatMap(({ additions }) => additions);
  const weighed = (hop) => all.some(({ name, grams }) => name === hop.name && Math.abs(grams - hop.grams) < 0.01);
  t.ok([...boiled, ...late].filter(({ grams }) => grams).every(weighed), 'weights');
}

t.test('each BeerXML export agrees with what a separate parser read in it', { skip }, async (t) => {
  for (const [file, recipes] of Object.entries(JSON.parse(read('values.json')))) {
    await t.test(file, async (t) => {
      const results = show(read(file), REFUSED[file] && SUPPLIED_MASH);
      t.strictSame(names(results), names(recipes));
      recipes.forEach((values, index) => {
        if (!REFUSED[file]) checkMash(t, results[index].schedule, values);
        checkAdditions(t, results[index].schedule, values);
      });
    });
  }
});

t.test('only the incomplete and the impossible are refused, each with a way on', { skip }, async (t) => {
  for (const file of readdirSync(join(shared, 'recipes')).filter((name) => /-.*\.(xml|json)$/.test(name))) {
    for (const { error } of show(read(file))) t.match(error ?? 'brewable', REFUSED[file] ?? /^brewable$/, file);
  }
  const [{ schedule }] = show(read('picobrew-bom-fahrenheit.xml'), { fahrenheit: true });
  t.strictSame([...schedule.rests, schedule.mashOut].map(rest), ['38.89/20', '66.67/30', '67.78/60', '79.44/10']);
});

t.test('the JSON exports', { skip }, async (t) => {
  t.strictSame(show(read('brewfather-hopstand-80c.json')), show(read('brewfather-hopstand-80c.xml')));
  t.strictSame(show(read('beerjson-converted-punk-ipa.json')), show(read('diydog-punk-ipa.xml')));
  const schedule = (file, supplied) => show(read(`beerjson-${file}.json`), supplied)[0].schedule;
  const steps = schedule('fahrenheit-three-steps');
  t.strictSame(steps.rests.map(rest), ['55.00/20', '62.78/45', '67.78/20']);
  t.strictSame(
    [steps.strike, steps.boil.minutes, ...steps.boil.additions.map(timed)],
    [57.14, 90, 'EKG 60', 'EKG 20', 'EKG 2'],
  );
  const { boil, hopStands } = schedule('whirlpool-step');
  t.strictSame(boil.additions.map(timed), ['Columbus 15']);
  t.strictSame(
    hopStands.map(({ start, keep, additions }) => [start, keep, ...additions.map(timed)]),
    [[82.22, 82.22, 'Simcoe 30', 'Columbus 30', 'Amarillo 30']],
  );
  t.strictSame(names(schedule('first-wort-no-mash', SUPPLIED_MASH).firstWortAdditions), ['Columbus', 'Simcoe']);
});
