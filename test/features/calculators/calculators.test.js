import t from 'tap';
import { calculatorsFeature } from '../../../dist/service/features/calculators/feature.js';
import { startKettle } from '../../helpers/kettle.js';
import { cli } from '../../helpers/process.js';

const kettle = await startKettle({ features: [calculatorsFeature] });
const calc = (name, fields) => kettle.ok(`calc/${name}`, fields);
const near = (t, found, wanted, within) =>
  t.ok(Math.abs(found - wanted) <= within, `${found} is ${wanted} ± ${within}`);

t.test("strike agrees with Palmer's equation in quarts, pounds and °F", async (t) => {
  for (const [pounds, quarts, rest, grain] of [
    [8, 8, 104, 70],
    [10, 12.5, 152, 68],
    [12, 30, 149, 50],
  ]) {
    const { fahrenheit } = await calc('strike', {
      grain: pounds,
      water: `${quarts} qt`,
      rest,
      grainTemperature: grain,
      units: 'us',
    });
    near(t, fahrenheit, (0.2 / (quarts / pounds)) * (rest - grain) + rest, 0.02);
  }
});

t.test('gravity and Plato agree with the published cubic, both ways', async (t) => {
  for (const gravity of [1.01, 1.04, 1.048, 1.06, 1.083, 1.1]) {
    const plato = -616.868 + 1111.14 * gravity - 630.272 * gravity ** 2 + 135.997 * gravity ** 3;
    near(t, (await calc('gravity', { gravity })).plato, plato, 0.03);
    near(t, (await calc('gravity', { plato })).gravity, gravity, 0.0002);
  }
  t.equal((await calc('gravity', '1048')).text, 'Gravity: 1.048 (11.9 °P)');
});

t.test("the hydrometer's correction follows the density of water", async (t) => {
  const density = { 10: 0.9997, 20: 0.99821, 30: 0.99565, 40: 0.99222, 60: 0.9832 };
  for (const [temperature, sample] of Object.entries(density)) {
    near(t, (await calc('hydrometer', { reading: 1.05, temperature })).gravity, (1.05 * density[20]) / sample, 0.0004);
  }
  t.match(await calc('hydrometer', { reading: 1.05, temperature: 100, units: 'us' }), { text: /60 °F: 1.056/ });
});

t.test('water boils at 203 °F at 5,000 feet and near 194 °F at 10,000', async (t) => {
  near(t, (await calc('boiling-point', '0')).temperature, 100, 0.01);
  near(t, (await calc('boiling-point', '5,000 ft')).fahrenheit, 203, 0.2);
  near(t, (await calc('boiling-point', { altitude: 10_000, units: 'us' })).fahrenheit, 194, 0.7);
});

// wiki.americanhomebrewers.org/HydrometerTemperatureAdjustmentTable
t.test("the hydrometer agrees with the American Homebrewers Association's table for 15 °C", async (t) => {
  const corrections = { 4: -0.0009, 10: -0.0006, 20: 0.0009, 30: 0.0035, 35: 0.0051, 40: 0.0069, 49: 0.0106 };
  for (const [temperature, correction] of Object.entries(corrections)) {
    const corrected = async (reading) => (await calc('hydrometer', { reading, temperature, calibration: 15 })).gravity;
    near(t, await corrected(1), 1 + correction, 0.0003);
    // The table adds the same at any gravity, where the formula scales.
    near(t, await corrected(1.04), 1.04 + correction, 0.0006);
  }
});

// forum.homebrewersassociation.org/t/9961 and homebrewtalk.com/threads/238624
t.test("the refractometer agrees with Sean Terrill's calculator and his example", async (t) => {
  near(t, (await calc('refractometer', '12.9')).gravity, 1.0501, 0.0001);
  near(t, (await calc('refractometer', { brix: 12.9, factor: 1 })).gravity, 1.0522, 0.0001);
  near(t, (await calc('refractometer', '20')).gravity, 1.079, 0.001);
});

// brigadoonbrewery.com/OfficeOnly/Calculations.html, and Balling's formula as on topdownbrew.com/alcoholCalculations.html
t.test('alcohol agrees with a published example, and with Balling for an ordinary beer', async (t) => {
  near(t, (await calc('abv', { og: 1.08, fg: 1.011 })).abv, 9.039, 0.03);
  const [original, apparent] = [12, 3];
  const real = 0.1808 * original + 0.8192 * apparent;
  const balling = ((original - real) / (2.0665 - 0.010665 * original)) * (1.0117 / 0.794);
  const { abv, abvStrong } = await calc('abv', { og: `${original} P`, fg: `${apparent} P` });
  near(t, abv, balling, 0.1);
  near(t, abvStrong, balling, 0.1);
});

// Kunze's rule of thumb, as quoted on makinthemtherebeers.blogspot.com/2007/08/tbn-first-wort-gravity.html
t.test("first wort is just above Kunze's 20 °P for 3 hL on 100 kg, since it takes all the extract", async (t) => {
  const { plato } = await calc('first-wort', { grain: 100, water: 300 });
  t.ok(plato >= 20 && plato <= 21.1, `${plato} °P`);
});

t.test('worked examples', async (t) => {
  t.match(await calc('refractometer', '10'), { plato: 9.62, gravity: 1.0384 });
  t.match(await calc('refractometer', { brix: 10, factor: 1 }), { gravity: 1.04 });
  t.match(await calc('first-wort', { grain: 5, water: 16 }), { plato: 20, gravity: 1.083 });
  t.match(await calc('abv', { og: 1.05, fg: '1,010' }), { abv: 5.25, abvStrong: 5.34, attenuation: 80 });
  t.match(await calc('boil-off', { volume: 25, gravity: 1.04, targetGravity: 1.05 }), { litres: 20, changeLitres: 5 });
  t.match(await calc('boil-off', { volume: '6 gal', gravity: 1.04, targetVolume: '5 gal' }), { gravity: 1.048 });
  t.match(await calc('dilution', { volume: 20, gravity: 1.06, targetVolume: 24 }), { gravity: 1.05 });
  const { text } = await calc('dilution', { volume: 5, gravity: 1.06, targetGravity: 1.05, units: 'us' });
  t.equal(text, 'Add 1 gal of water, to make 6 gal: 1.050 (12.4 °P)');
});

t.test('dilution and boil-off agree with published worked examples', async (t) => {
  // Steel City Brewers' page of formulas.
  const thinned = await calc('dilution', { volume: 6.9, gravity: 1.042, targetGravity: 1.04, units: 'us' });
  near(t, Math.abs(thinned.changeLitres) / 3.785411784, 0.345, 0.003);
  // Straight to the Pint's calculator.
  t.match(await calc('dilution', { volume: 3, gravity: 1.07, targetVolume: 5, units: 'us' }), { gravity: 1.042 });
  // "Using total potential gravity", on the Brews-Bros forum.
  const boiled = await calc('boil-off', { volume: 6, gravity: 1.038, targetVolume: 5, units: 'us' });
  near(t, boiled.gravity, 1.046, 0.0005);
});

t.test('a question with no answer is refused with the cause', async (t) => {
  for (const [name, fields, error] of [
    ['strike', { grain: 5, water: 0, rest: 66 }, /water must be from 0.01/],
    ['strike', { grain: 5, water: 15, rest: 152 }, /rest must be .*"152F"/],
    ['strike', { grain: 50, water: 15, rest: 66 }, /would have to be at 130/],
    ['strike', { grain: '5 gal', rest: 66 }, /grain must be .*water is missing/],
    ['abv', { og: 1.01, fg: 1.05 }, /check the order/],
    ['abv', { og: 1.05, fg: 1.01, ibu: 3 }, /no field "ibu"/],
    ['dilution', { volume: 20, gravity: 1.05, targetGravity: 1 }, /above 1.000/],
    ['dilution', { volume: 20, gravity: 1.05, targetGravity: 1.06 }, /use boil-off/],
    ['boil-off', { volume: 20, gravity: 1.05, targetVolume: 21 }, /use dilution/],
    ['boil-off', { volume: 20, gravity: 1.05 }, /either/],
    ['gravity', { brix: 10, plato: 10 }, /one of/],
  ]) {
    t.match(await kettle.send(`calc/${name}`, fields), { code: 'invalid', error });
  }
});

t.test('the settings give the defaults and the unit of the text, while numbers stay metric', async (t) => {
  await kettle.ok('settings/set', { display: { unit: 'F' }, recipe: { grainTemperature: 10 } });
  t.match(await calc('strike', { grain: 5, water: 15, rest: 66 }), { temperature: 73.79, text: /164.8 °F/ });
});

t.test('the command line needs no running kettled', async (t) => {
  const args = ['calc', 'strike', '--grain', 8, '--water', 2, '--rest', 104, '--grain-temperature', 70, '--us'];
  t.match(await cli(args), { status: 0, stdout: 'Strike temperature: 110.8 °F\n' });
  t.match(await cli(['calc', 'abv', '--og', 1.05]), { status: 2, stderr: /--fg/ });
});
