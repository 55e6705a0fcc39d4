// What a device's message says. Each gives undefined for one that says something else.
import { valueAt } from '../../service/config/walk.js';
import { parseTemperature, toCelsius } from '../../service/core/units/temperature.js';

export function fieldOf(text: string, field: string | undefined): unknown {
  if (field === undefined) return text.trim();
  if (!/^\s*[{[]/.test(text)) return undefined;
  try {
    return valueAt(JSON.parse(text), field.split('.'));
  } catch {
    return undefined;
  }
}

export function switchFrom(value: unknown, on = 'on', off = 'off'): boolean | undefined {
  if (typeof value === 'object') return undefined;
  const word = String(value).toLowerCase();
  if (word === on.toLowerCase() || word === off.toLowerCase()) return word === on.toLowerCase();
  return /^(on|true|1)$/.test(word) ? true : /^(off|false|0)$/.test(word) ? false : undefined;
}

export function celsiusFrom(value: unknown, unit: unknown): number | undefined {
  if (typeof value === 'number' && Number.isFinite(value)) return unit === 'F' ? toCelsius(value) : value;
  if (typeof value !== 'string') return undefined;
  return parseTemperature(unit === 'F' && /\d$/.test(value) ? `${value}F` : value) ?? undefined;
}
