// Numbers as the panel shows and steps them. Values stay in °C; steps are round in the display unit.
import type { Ingredient } from '../../api/types.js';
import type { Settings } from '../../core/settings/schema.js';
import { formatAmount, formatVolume, formatWeight, measuresOf } from '../../core/units/measures.js';
import { inUnit, round, toCelsius } from '../../core/units/temperature.js';
import type { Unit } from '../../core/units/temperature.js';
import type { Keys, Effect } from './screen.js';

const LONG_PRESS_STEPS = 10;

const tight = (text: string): string => text.replace(' ', '');

export interface Quantity {
  kind: 'number' | 'temperature' | 'difference';
  min: number;
  max: number;
  step: number;
  unit?: string;
  /** A value off the steps that the keys stop at all the same, so that it can be found again. */
  detent?: number;
}

export const temperatures = (min: number, max: number): Quantity => ({ kind: 'temperature', min, max, step: 0.5 });
export const minutesUpTo = (max: number): Quantity => ({ kind: 'number', min: 0, max, step: 1, unit: 'min' });

/** A sour is counted in half hours. */
export const minuteStep = (minutes: number): number => (minutes >= 12 * 60 ? 30 : 1);

/** "20g", "0.88oz", "4ml" or "x2"; empty when it has no dose. */
export function doseOf({ grams, amount }: Pick<Ingredient, 'grams' | 'amount'>, display: Settings['display']): string {
  if (!grams)
    return !amount?.value ? '' : amount.unit === 'item' ? `x${round(amount.value, 2)}` : tight(formatAmount(amount));
  if (measuresOf(display) === 'us') return tight(formatWeight(grams, 'us'));
  return grams < 1000 ? tight(formatWeight(grams, 'metric')) : `${round(grams / 1000, 2)}kg`;
}

/** "17.5L" or "4.62gal"; empty when it is not known. */
export const volumeOf = (litres: number | undefined, display: Settings['display']): string =>
  litres ? tight(formatVolume(litres, measuresOf(display))) : '';

export const digits = (celsius: number | null, unit: Unit, difference = false): string =>
  celsius === null ? '--.-' : round(inUnit(celsius, unit, difference), 1).toFixed(1);

export const degrees = (celsius: number | null, unit: Unit, difference = false): string =>
  `${digits(celsius, unit, difference)}°${unit}`;

export function show(value: number, quantity: Quantity, unit: Unit): string {
  if (quantity.kind !== 'number') return degrees(value, unit, quantity.kind === 'difference');
  return `${round(value, 5)} ${quantity.unit ?? ''}`.trim();
}

export function stepped(value: number, steps: number, { kind, min, max, step, detent }: Quantity, unit: Unit): number {
  const converts = kind !== 'number' && unit === 'F';
  const size = converts && kind === 'temperature' ? 1 : step;
  const shown = kind === 'number' ? value : round(inUnit(value, unit, kind === 'difference'), 1);
  const place = round(shown / size, 6);
  const nextShown = ((steps > 0 ? Math.floor(place) : Math.ceil(place)) + steps) * size;
  const next = round(converts ? (kind === 'difference' ? nextShown / 1.8 : toCelsius(nextShown)) : nextShown, 3);
  if (detent !== undefined && Math.abs(steps) === 1 && (value - detent) * (next - detent) < 0) return detent;
  return Math.min(max, Math.max(min, next));
}

/** Up and Down, by one step or on a long press by ten. */
export function upAndDown(by: (steps: number) => Effect): Keys {
  return {
    up: { ...by(1), label: 'Up' },
    down: { ...by(-1), label: 'Down' },
    'long up': by(LONG_PRESS_STEPS),
    'long down': by(-LONG_PRESS_STEPS),
  };
}
