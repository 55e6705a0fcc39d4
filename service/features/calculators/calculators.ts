// Each calculator once. The `calc/<name>` commands and `kettled calc` are both made from this table.
import * as z from 'zod';
import { Refusal, check } from '../../api/errors.js';
import { LITRES_PER_GALLON } from '../../core/units/quantity.js';
import type { Settings } from '../../core/settings/schema.js';
import { formatTemperature, round, toFahrenheit } from '../../core/units/temperature.js';
import * as formulas from './formulas.js';
import { altitude, brix, difference, gravity, optional, ratio, temperature, volume, weight } from './inputs.js';
import type { Input, Units } from './inputs.js';

export interface Context {
  /** What numbers with no unit are in. */
  given: Units;
  /** The units of the answer's text. Its numbers come in both. */
  shown: Units;
  options: Settings['recipe'];
}

export type Answer = { text: string } & Record<string, number | string>;

export interface Calculator {
  name: string;
  description: string;
  inputs: Record<string, Input>;
  calculate(fields: unknown, context: Context): Answer;
}

const WORT_FACTOR = 1.04;
const CALIBRATION = { metric: 20, us: (60 - 32) / 1.8 };
const HOTTEST_WATER = 100;

function calculator<Values>(
  name: string,
  description: string,
  inputs: { [Name in keyof Values]: Input<Values[Name]> },
  solve: (values: Values, context: Context) => Answer,
): Calculator {
  const all = inputs as Record<string, Input>;
  return {
    name,
    description,
    inputs: all,
    calculate(fields, context) {
      const shape = Object.entries(all).map(([field, input]) => [field, input.schema(context.given)] as const);
      return solve(check(z.strictObject(Object.fromEntries(shape)), fields, name) as Values, context);
    },
  };
}

const refuse = (message: string): never => {
  throw new Refusal('invalid', message);
};
const degrees = (celsius: number, { shown }: Context): string => formatTemperature(celsius, shown === 'us' ? 'F' : 'C');
const gallons = (litres: number): number => round(litres / LITRES_PER_GALLON, 2);
const amount = (litres: number, { shown }: Context): string =>
  shown === 'us' ? `${gallons(litres)} gal` : `${round(litres, 2)} L`;

function gravityAnswer(label: string, sg: number): Answer {
  const plato = formulas.brixOfGravity(sg);
  const text = `${label}: ${sg.toFixed(3)} (${round(plato, 1)} °P)`;
  return { gravity: round(sg, 4), plato: round(plato, 2), brix: round(plato, 2), text };
}

function temperatureAnswer(label: string, celsius: number, context: Context): Answer {
  const text = `${label}: ${degrees(celsius, context)}`;
  return { temperature: round(celsius, 2), fahrenheit: round(toFahrenheit(celsius), 2), text };
}

function waterChange(name: 'boil-off' | 'dilution', description: string): Calculator {
  const inputs = {
    volume: volume('the wort now'),
    gravity: gravity('its gravity now'),
    targetGravity: optional(gravity('the gravity to reach')),
    targetVolume: optional(volume('the volume to reach, in place of a gravity')),
  };
  return calculator(name, description, inputs, ({ volume, gravity, targetGravity, targetVolume }, context) => {
    if ((targetGravity === undefined) === (targetVolume === undefined)) {
      refuse('Give either a target gravity or a target volume.');
    }
    if (Math.min(gravity, targetGravity ?? gravity) <= 1)
      refuse('Wort is heavier than water: give gravities above 1.000.');
    const litres = targetVolume ?? formulas.volumeAtGravity(volume, gravity, targetGravity ?? gravity);
    const sg = formulas.gravityAtVolume(volume, gravity, litres);
    const change = round(name === 'dilution' ? litres - volume : volume - litres, 6);
    if (change < 0 && name === 'dilution') refuse('Adding water cannot reach that target: use boil-off.');
    if (change < 0) refuse('Boiling cannot reach that target: use dilution.');
    const action =
      name === 'dilution' ? `Add ${amount(change, context)} of water` : `Boil off ${amount(change, context)}`;
    return {
      litres: round(litres, 2),
      gallons: gallons(litres),
      changeLitres: round(change, 2),
      changeGallons: gallons(change),
      ...gravityAnswer(`${action}, to make ${amount(litres, context)}`, sg),
    };
  });
}

export const CALCULATORS: readonly Calculator[] = [
  calculator(
    'strike',
    'The water temperature that brings the grain to the first rest.',
    {
      grain: weight('the grain'),
      water: volume('the mash water'),
      rest: temperature('the first rest'),
      grainTemperature: optional(temperature('the dry grain')),
      grainHeatRatio: optional(ratio("litres of water that hold a kilogram of grain's heat", 0, 2)),
      equipmentAdjust: optional(difference('added to the result')),
    },
    ({ grain, water, rest, grainTemperature, grainHeatRatio, equipmentAdjust }, context) => {
      const strike = formulas.strikeTemperature({
        rest,
        grainKg: grain,
        litres: water,
        grainTemperature: grainTemperature ?? context.options.grainTemperature,
        grainHeatRatio: grainHeatRatio ?? context.options.grainHeatRatio,
        equipmentAdjust: equipmentAdjust ?? context.options.equipmentAdjust,
      });
      if (strike > HOTTEST_WATER || strike < 0) {
        refuse(`The water would have to be at ${degrees(strike, context)}: use more of it, or check the units.`);
      }
      return temperatureAnswer('Strike temperature', strike, context);
    },
  ),
  calculator(
    'first-wort',
    'The gravity of the first runnings of a fully converted mash.',
    { grain: weight('the grain'), water: volume('the mash water') },
    ({ grain, water }) => gravityAnswer('First wort', formulas.gravityOfBrix(formulas.firstWortBrix(grain, water))),
  ),
  calculator(
    'hydrometer',
    "A hydrometer's reading, corrected for the sample's temperature.",
    {
      reading: gravity('what the hydrometer shows'),
      temperature: temperature('the sample'),
      calibration: optional(temperature("the hydrometer's own: 20 °C, or 60 °F in US units")),
    },
    ({ reading, temperature, calibration }, context) => {
      const calibrated = calibration ?? CALIBRATION[context.given];
      const label = `Corrected to ${degrees(calibrated, context)}`;
      return gravityAnswer(label, formulas.correctHydrometer(reading, temperature, calibrated));
    },
  ),
  calculator(
    'refractometer',
    "The gravity of unfermented wort from a refractometer's reading.",
    { brix: brix('the reading'), factor: optional(ratio(`the wort correction factor, ${WORT_FACTOR}`, 0.8, 1.2)) },
    ({ brix, factor = WORT_FACTOR }) => gravityAnswer('Gravity', formulas.gravityOfBrix(brix / factor)),
  ),
  waterChange('boil-off', 'The water to boil off for a gravity, or the gravity at a smaller volume.'),
  waterChange('dilution', 'The water to add for a gravity, or the gravity at a larger volume.'),
  calculator(
    'gravity',
    'Specific gravity, Brix and Plato, each from any other.',
    {
      gravity: optional(gravity('specific gravity')),
      brix: optional(brix('degrees Brix')),
      plato: optional(brix('degrees Plato')),
    },
    ({ gravity, brix, plato }) => {
      const [given, ...others] = [gravity, brix, plato].filter((value) => value !== undefined);
      if (given === undefined || others.length > 0) return refuse('Give one of gravity, brix and plato.');
      return gravityAnswer('Gravity', gravity ?? formulas.gravityOfBrix(given));
    },
  ),
  calculator(
    'abv',
    'Alcohol by volume and apparent attenuation.',
    { og: gravity('the original gravity'), fg: gravity('the final gravity') },
    ({ og, fg }) => {
      if (og <= 1 || fg > og)
        refuse('The original gravity must be above 1.000, and the final one no higher: check the order.');
      const [abv, attenuation] = [formulas.alcoholByVolume(og, fg), formulas.apparentAttenuation(og, fg)];
      return {
        abv: round(abv, 2),
        abvStrong: round(formulas.alcoholByVolumeStrong(og, fg), 2),
        attenuation: round(attenuation, 1),
        text: `Alcohol: ${round(abv, 1)} % by volume, at ${round(attenuation, 0)} % apparent attenuation`,
      };
    },
  ),
  calculator(
    'boiling-point',
    "Water's boiling point at an altitude.",
    { altitude: altitude('the height above sea level') },
    ({ altitude }, context) =>
      temperatureAnswer('Boiling point', formulas.boilingPoint(formulas.pressureAtAltitude(altitude)), context),
  ),
];
