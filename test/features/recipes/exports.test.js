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
  'brewersfriend-whirlpool-no-mash.xml': NO_MASH,
  'brewtoad-bom-hop-above-boil.xml': NO_MASH,
  'hopville-nil-attributes.xml': NO_MASH,
  'unknown-zero-minute-step.xml': NO_MASH,
  'beerjson-first-wort-no-mash.json': NO_MASH,
  'brewthology-cp1252-swapped-step.xml': /swapped.*--mash 66.7:120/,
  'picobrew-bom-fahrenheit.xml': /Fahrenheit.*--fahrenheit/,
};

const STEEPED = 'beersmith-extract-no-mash.xml';
/** Their last mash step is the sparge. */
const SPARGED = /double-sparge|brewtarget|charref/;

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
  const listed = schedule.boil.additions.filter(({ name }) => !/extract|sugar|LME/i.test(name));
  t.strictSame(listed.map(timed).sort(), expected.sort(), 'boil additions');
  t.strictSame(
    schedule.hopStands.flatMap(({ start, additions }) => additions.map((hop) => [start, timed(hop)])),
    late.filter(({ minutes }) => minutes).map((hop) => [hop.temperature, timed(hop)]),
    'stands',
  );
  t.strictSame(names(schedule.firstWortAdditions), names(used('First Wort')), 'first wort');
  t.strictSame(names(schedule.mashAdditions), names(used('Mash')), 'mash additions');
  t.strictSame(names(schedule.spargeAdditions), names(used('Sparge')), 'sparge additions');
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
        const mashSteps = values.mashSteps.slice(0, SPARGED.test(file) ? -1 : undefined);
        if (!REFUSED[file] && file !== STEEPED) checkMash(t, results[index].schedule, { ...values, mashSteps });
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
  const [fromXml] = show(read('brewfather-hopstand-80c.xml'));
  fromXml.schedule.water.spargeLitres = 15.47;
  t.strictSame(show(read('brewfather-hopstand-80c.json')), [fromXml], 'only the JSON has the sparge water');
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

const steps = (temperature, minutes) => ({ temperature, minutes });
const SINGLE_REST = { rests: [steps(66, 60)] };
const SPARGE = { ...SINGLE_REST, water: { spargeLitres: 12, spargeTemperature: 74 } };
const STEEP = {
  rests: [steps(68, 30)],
  mashOut: null,
  grain: [{ grams: 300 }],
  boil: { additions: [{ grams: 3000 }, { grams: 20 }] },
};
const GERMAN = {
  ...SINGLE_REST,
  mashOut: { temperature: 78 },
  boil: { minutes: 70, additions: [{ grams: 20, minutes: 60 }] },
};
const tablet = { amount: { value: 1, unit: 'item' } };

/** For each file, part of its schedule and a warning that it must have. */
const CASES = {
  '01-souring-wort-step.json': [{ ...SINGLE_REST, sour: steps(35, 2160) }],
  '01-souring-boil-step.json': [{ sour: steps(38, 1440) }],
  '02-sparge-step.json': [{ ...SPARGE, spargeAdditions: [{ grams: 2 }] }],
  '02-sparge-step.xml': [SPARGE, /named "Batch sparge"/],
  '03-second-infusion.xml': [{ water: { mashLitres: 10 }, rests: [{}, { infusion: { litres: 12, temperature: 90 } }] }],
  '03-decoction.xml': [{ rests: [{}, { decoction: { litres: 6 } }] }],
  '04-amount-not-weight.xml': [
    { mashAdditions: [{ amount: { value: 4, unit: 'ml' } }], boil: { additions: [{}, tablet] } },
  ],
  '05-boil-fermentable.json': [{ boil: { additions: [{ name: 'Honey', grams: 300, minutes: 5 }] } }],
  '06-extract-steeping.xml': [STEEP, /guessed: 68 °C for 30 min/],
  '06-extract-leftover-mash.xml': [STEEP, /guessed: 68 °C for 30 min/],
  '07-brewfather-stand-temperature.json': [{ hopStands: [{ start: 80, keep: 80 }] }],
  '08-thick-mash-strike.xml': [{ strike: 51.7 }],
  '09-double-escaped-name.xml': [{ name: 'Salt & "Pepper"' }],
  '09-double-encoded-name.xml': [{ name: 'Märzen' }],
  '10-no-boil.json': [{ boil: { minutes: 0 } }, /no boil/],
  '11-typed-units.yaml': [
    { rests: [steps(66.667, 60)], boil: { minutes: 60, additions: [{ grams: 28.35 }, { grams: 25 }] } },
  ],
  '12-hash-in-name.yaml': [{ name: 'Batch #12', boil: { additions: [{ name: 'Trial #7' }] } }],
  '14-mmum-v1.json': [{ ...GERMAN, strike: 57 }],
  '14-mmum-v2.json': [{ ...GERMAN, strike: 57 }],
  '14-kbh2.json': [{ ...GERMAN, mashOut: steps(78, 1) }],
  '14-beersmith.bsmx': [
    {
      water: { mashLitres: 15.14 },
      grain: [{ grams: 4535.9 }],
      rests: [steps(65, 60)],
      boil: { minutes: 60, additions: [{ grams: 28.35, minutes: 60 }] },
    },
  ],
  '15-one-tablet-as-kilogram.xml': [{ boil: { additions: [{}, tablet] } }, /taken as a count/],
  'real/beersmith2.bsmx': [{ name: "Bell's Two Hearted IPA", water: { mashLitres: 17.74 }, rests: [steps(67.22, 60)] }],
  'real/mmum-v1.json': [
    { strike: 69, water: { mashLitres: 33, spargeLitres: 27 }, firstWortAdditions: [{ grams: 28 }] },
  ],
  'real/mmum-v2-spice.json': [{ strike: 40, boil: { additions: [{ grams: 15 }, { grams: 11, minutes: 0 }] } }],
};

t.test('each kind of fault that was found in exports is read right', { skip }, async (t) => {
  const results = (file) => show(readFileSync(join(shared, 'recipe-cases', file)));
  for (const [file, [expected, warning = /^/]] of Object.entries(CASES)) {
    const [{ schedule, warnings }] = results(file);
    t.hasStrict(schedule, expected, file);
    t.equal(schedule.rests.length, (expected.rests ?? schedule.rests).length);
    t.match(warnings.join('\n'), warning);
  }
  t.throws(() => results('13-typed-json-hops-key.json'), /no field "hops"/);
  t.throws(() => results('14-brautomat.json'), /Brautomat.*: send/);
});
