import * as z from 'zod';
import { gravityOfBrix } from '../calculators/formulas.js';
import { round } from '../../core/units/temperature.js';

const GRAVITY_TEXT = /^(?:sg\s*)?(\d+(?:[.,]\d+)?)\s*°?\s*(sg|p|plato|bx|brix)?$/i;
const [LOWEST, HIGHEST] = [0.98, 1.2];
const error =
  'must be a specific gravity from 0.980 to 1.200 (1.052 or 1052), or have a unit, such as "12.9 P" or "13 Brix"';

function readGravity(value: unknown): unknown {
  const [, digits, unit = 'sg'] =
    (['string', 'number'].includes(typeof value) && GRAVITY_TEXT.exec(String(value).trim())) || [];
  if (digits === undefined) return value;
  const number = Number(digits.replace(',', '.'));
  const gravity = unit.toLowerCase() !== 'sg' ? gravityOfBrix(number) : number >= 900 ? number / 1000 : number;
  return gravity >= LOWEST && gravity <= HIGHEST ? round(gravity, 4) : value;
}

export const gravityValue: z.ZodType<number> = z.preprocess(
  readGravity,
  z.number({ error }).min(LOWEST, { error }).max(HIGHEST, { error }),
);
