export type Unit = 'C' | 'F';

const TEMPERATURE_TEXT = /^([+-]?\d+(?:[.,]\d+)?)\s*(?:[°º]|deg(?:rees)?)?\s*([CF℃℉])?$/i;

export function round(value: number, decimals: number): number {
  const scale = 10 ** decimals;
  return Math.round(value * scale) / scale + 0;
}

export const toFahrenheit = (celsius: number): number => celsius * 1.8 + 32;
export const toCelsius = (fahrenheit: number): number => (fahrenheit - 32) / 1.8;

/** A `difference` (an offset or a band) scales between units but does not shift. */
export function inUnit(celsius: number, unit: Unit, difference = false): number {
  if (unit === 'C') return celsius;
  return difference ? celsius * 1.8 : toFahrenheit(celsius);
}

/** Reads text such as "152F" or "66,5 °C" as °C; with no unit it is °C. Null when it is no temperature. */
export function parseTemperature(text: string, difference = false): number | null {
  const [, digits, unit = 'C'] = TEMPERATURE_TEXT.exec(text.trim().replace('−', '-')) ?? [];
  if (digits === undefined) return null;
  const value = Number(digits.replace(',', '.'));
  if (!/[F℉]/i.test(unit)) return value;
  return round(difference ? value / 1.8 : toCelsius(value), 3);
}

export function formatTemperature(celsius: number, unit: Unit, difference = false): string {
  return `${round(inUnit(celsius, unit, difference), 1)} °${unit}`;
}
