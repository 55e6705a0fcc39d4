import { toCelsius } from './temperature.js';

export type Kind = 'minutes' | 'celsius' | 'kilograms' | 'litres';
type Convert = (value: number) => number;

function scales(factors: Record<string, number>): Map<string, Convert> {
  const entries = Object.entries(factors);
  return new Map(entries.flatMap(([names, factor]) => names.split(' ').map((name) => [name, (n) => n * factor])));
}

export const KG_PER_POUND = 0.45359237;
export const LITRES_PER_GALLON = 3.785411784;
const LITRES_PER_IMPERIAL_GALLON = 4.54609;

const UNITS: Record<Kind, Map<string, Convert>> = {
  minutes: scales({
    's sec secs second seconds': 1 / 60,
    'm min mins minute minutes': 1,
    'h hr hrs hour hours': 60,
    'd day days': 1440,
    'wk week weeks': 10_080,
  }),
  celsius: new Map([...scales({ 'c celsius': 1 }), ['f', toCelsius], ['fahrenheit', toCelsius]]),
  kilograms: scales({
    mg: 1e-6,
    'g gr gram grams': 1e-3,
    'kg kilo kilos kilogram kilograms': 1,
    'oz ounce ounces': KG_PER_POUND / 16,
    'lb lbs pound pounds': KG_PER_POUND,
  }),
  litres: scales({
    ml: 1e-3,
    'l liter liters litre litres': 1,
    cl: 1e-2,
    dl: 1e-1,
    hl: 100,
    floz: LITRES_PER_GALLON / 128,
    'cup cups': LITRES_PER_GALLON / 16,
    'pt pint pints': LITRES_PER_GALLON / 8,
    'qt qts quart quarts': LITRES_PER_GALLON / 4,
    'gal gals gallon gallons': LITRES_PER_GALLON,
    bbl: LITRES_PER_GALLON * 31,
    ifloz: LITRES_PER_IMPERIAL_GALLON / 160,
    ipt: LITRES_PER_IMPERIAL_GALLON / 8,
    iqt: LITRES_PER_IMPERIAL_GALLON / 4,
    igal: LITRES_PER_IMPERIAL_GALLON,
    ibbl: LITRES_PER_IMPERIAL_GALLON * 36,
  }),
};

const LONGEST_NUMBER = 80;
const LARGEST_NUMBER = 1e12;
const NUMBER_AND_UNIT = /^([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?)\s*[°º]?\s*([a-z]*)\.?$/;

const spelling = (unit: string): string => unit.normalize('NFKC').toLowerCase().replace(/\.$/, '');

export const isUnitOf = (kind: Kind, unit: string): boolean => UNITS[kind].has(spelling(unit));

/** A number, or text such as "66,5", "9.0e+01" or "152 F", in the kind's own unit. Null when it cannot be read. */
export function readQuantity(value: unknown, kind: Kind, unit = ''): number | null {
  if (typeof value !== 'number' && typeof value !== 'string') return null;
  const text = String(value).trim();
  if (text.length > LONGEST_NUMBER) return null;
  const [, digits, written] = NUMBER_AND_UNIT.exec(text.normalize('NFKC').toLowerCase().replace('−', '-')) ?? [];
  if (digits === undefined) return null;
  const number = Number(digits.replace(',', '.'));
  const name = written || spelling(unit);
  const converted = name === '' ? number : UNITS[kind].get(name)?.(number);
  return converted !== undefined && Math.abs(converted) < LARGEST_NUMBER ? converted + 0 : null;
}
