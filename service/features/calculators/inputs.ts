// The kinds of value a calculator takes. Each may be a number, or text with its own unit: "5 gal", "152F", "12 P".
import * as z from 'zod';
import { readQuantity } from '../../core/units/quantity.js';
import type { Kind } from '../../core/units/quantity.js';
import { parseTemperature } from '../../core/units/temperature.js';
import { numberValue } from '../../core/units/values.js';
import { gravityOfBrix } from './formulas.js';

/** Decides what a number with no unit means, and the units of the answer's text. */
export type Units = 'metric' | 'us';

export interface Input<Value = number | undefined> {
  description: string;
  /** What a number with no unit is in. */
  unit: Record<Units, string>;
  optional: boolean;
  schema(units: Units): z.ZodType<Value>;
}

export const METRES_PER_FOOT = 0.3048;
const NO_UNIT = { metric: '', us: '' };

function measured(
  unit: Record<Units, string>,
  [min, max]: [number, number],
  example: string,
  read: (text: string, unit: string) => number | null,
): (description: string) => Input<number> {
  const error = `must be from ${min} to ${max}${unit.metric && ` ${unit.metric}`}, as a number or as text such as "${example}"`;
  const schema = (units: Units): z.ZodType<number> =>
    z.unknown().transform((input, context) => {
      const text = typeof input === 'number' || typeof input === 'string' ? String(input).trim() : '';
      const value = text.length < 50 ? read(text, unit[units]) : null;
      if (value !== null && value >= min && value <= max) return value;
      context.addIssue({ code: 'invalid_type', expected: 'number', message: error, input });
      return z.NEVER;
    });
  return (description) => ({ description, unit, optional: false, schema });
}

const quantity = (kind: Kind) => (text: string, unit: string) => readQuantity(text, kind, unit.replace('°', ''));

/** The number before `suffix`, or null when the text is not of that form. */
function before(suffix: RegExp, text: string): number | null {
  const digits = /^[+-]?\d+([.,]\d+)?/.exec(text)?.[0];
  return digits !== undefined && suffix.test(text.slice(digits.length).trim())
    ? Number(digits.replace(',', '.'))
    : null;
}

function readGravity(text: string): number | null {
  const brix = before(/^°?\s*(p|plato|bx|brix)$/i, text);
  if (brix !== null) return gravityOfBrix(brix);
  const gravity = before(/^(sg)?$/i, text);
  // Many write 1.050 as 1050.
  return gravity !== null && gravity > 900 ? gravity / 1000 : gravity;
}

function readAltitude(text: string, unit: string): number | null {
  // Nobody gives an altitude to the millimetre, so "5,280 ft" and "1.600 m" have thousands separators.
  const written = `${text.replace(/^(\d{1,2})[.,](\d{3})(?!\d)/, '$1$2')}${/\d$/.test(text) ? unit : ''}`;
  const feet = before(/^(ft|feet)$/i, written);
  return feet === null ? before(/^m$/i, written) : feet * METRES_PER_FOOT;
}

const DEGREES = { metric: '°C', us: '°F' };

export const temperature = measured(DEGREES, [-30, 100], '152F', quantity('celsius'));
export const difference = measured(DEGREES, [-20, 20], '2F', (text, unit) =>
  parseTemperature(/\d$/.test(text) ? text + unit : text, true),
);
export const volume = measured({ metric: 'L', us: 'gal' }, [0.01, 100_000], '5 gal', quantity('litres'));
export const weight = measured({ metric: 'kg', us: 'lb' }, [0.01, 100_000], '10 lb', quantity('kilograms'));
export const altitude = measured({ metric: 'm', us: 'ft' }, [-500, 6000], '5280 ft', readAltitude);
export const gravity = measured(NO_UNIT, [0.95, 1.3], '12 P', readGravity);
export const brix = measured({ metric: '°Bx', us: '°Bx' }, [0, 60], '12.5', (text) =>
  before(/^°?\s*(p|plato|bx|brix|%)?$/i, text),
);

export function ratio(description: string, min: number, max: number): Input<number> {
  return { description, unit: NO_UNIT, optional: false, schema: () => numberValue(min, max) };
}

export function optional(input: Input<number>): Input {
  return { ...input, optional: true, schema: (units) => input.schema(units).optional() };
}
