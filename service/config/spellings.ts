// Values as they stand on a label or a pinout: 3 kW, 1 h 30 min, GPIO17. What could mean two things is refused.
import * as z from 'zod';
import { readQuantity } from '../core/units/quantity.js';
import { round } from '../core/units/temperature.js';
import { numberValue, switchValue, temperatureValue } from '../core/units/values.js';
import { squash, unwrap } from './walk.js';

/** Null leaves the text as it is, for the schema to refuse. */
type Reader = (text: string, refuse: (message: string) => null) => unknown;

function spelt<Value>(read: Reader, schema: z.ZodType<Value>): z.ZodType<Value> {
  return z.preprocess((value, context) => {
    if (typeof value !== 'string' || value.length > 80) return value;
    const refuse = (message: string): null => {
      context.addIssue({ code: 'custom', message });
      return null;
    };
    return read(value.normalize('NFKC').trim().toLowerCase(), refuse) ?? value;
  }, schema);
}

const between = (min: number, max: number, error: string): z.ZodNumber =>
  z.number({ error }).min(min, { error }).max(max, { error });

const NUMBER = String.raw`\+?(?:\d+(?:[.,]\d+)?|[.,]\d+)(?:e[+-]?\d+)?`;
const MAYBE_THOUSANDS = /^[1-9]\d{0,2},\d{3}(?!\d)/;
const POINTED_THOUSANDS = /^(\d{1,2})\.(\d{3})\s*(?:w|watts?)?$/;

function refuseComma(text: string, refuse: Parameters<Reader>[1]): null {
  const [typed = ''] = MAYBE_THOUSANDS.exec(text) ?? [];
  const readings = ['', '.'].map((mark) => Number(typed.replace(',', mark)));
  return refuse(`has a comma that may mark thousands or decimals: write ${readings.join(' or ')}, not ${typed}`);
}

const POWER = new RegExp(String.raw`^(${NUMBER})\s*(k|kilo)?\s*(?:w|watts?)?$`);

export const wattsValue = (min: number, max: number): z.ZodType<number> =>
  spelt(
    (text, refuse) => {
      if (MAYBE_THOUSANDS.test(text)) return refuseComma(text, refuse);
      if (POINTED_THOUSANDS.test(text))
        return refuse(
          `has a point that may mark thousands: ${text.replace(POINTED_THOUSANDS, 'write $1$2, not $1.$2')}`,
        );
      const [, digits, kilo] = POWER.exec(text.replace(/(?<=^\d{1,2})[ '’_](?=\d{3}(?!\d))/, '')) ?? [];
      return digits === undefined ? null : round(Number(digits.replace(',', '.')) * (kilo ? 1000 : 1), 6);
    },
    between(min, max, `must be from ${min} to ${max} W, written like 3000, 3000 W or 3 kW`),
  );

const RESISTANCE = new RegExp(String.raw`^(${NUMBER})\s*(k)?\s*(?:ω|r|ohms?)?$`);

export const ohmsValue = (min: number, max: number): z.ZodType<number> =>
  spelt(
    (text, refuse) => {
      if (MAYBE_THOUSANDS.test(text)) return refuseComma(text, refuse);
      const [, digits, kilo] = RESISTANCE.exec(text.replace(/^(\d)k(\d+)$/, '$1.$2k')) ?? [];
      return digits === undefined ? null : round(Number(digits.replace(',', '.')) * (kilo ? 1000 : 1), 6);
    },
    between(min, max, `must be from ${min} to ${max} Ω, written like 430, 430 ohm or 4.3k`),
  );

const TIME_PART = new RegExp(String.raw`(${NUMBER})\s*([a-z]*)\.?\s*`, 'gy');

function minutesIn(unit: string): number | null {
  if (unit === 'ms') return 1 / 60_000;
  return unit === '' ? null : readQuantity(1, 'minutes', unit === 'm' ? 'min' : unit);
}

/** Parts go from the largest unit down. A last part with no unit is minutes after hours, as in 1h30. */
function readMinutes(text: string, bareUnit: string): number | null {
  const parts = [...text.matchAll(TIME_PART)];
  if (parts.length === 0 || parts.map(([part]) => part).join('') !== text) return null;
  let [total, previous] = [0, Infinity];
  for (const [, digits = '', unit = ''] of parts) {
    const scale = minutesIn(unit || (parts.length === 1 ? bareUnit : previous === 60 ? 'min' : ''));
    if (scale === null || scale >= previous) return null;
    total += Number(digits.replace(',', '.')) * scale;
    previous = scale;
  }
  return total;
}

function durationValue(unit: 'minutes' | 'seconds', min: number, max: number, examples: string): z.ZodType<number> {
  return spelt(
    (text, refuse) => {
      if (max >= 1000 && MAYBE_THOUSANDS.test(text)) return refuseComma(text, refuse);
      const minutes = readMinutes(text, unit);
      return minutes === null ? null : round(unit === 'seconds' ? minutes * 60 : minutes, 6);
    },
    between(min, max, `must be from ${min} to ${max} ${unit}, written like ${examples}`),
  );
}

export const minutesValue = (min: number, max: number): z.ZodType<number> =>
  durationValue('minutes', min, max, '90, 90 min or 1 h 30 min');
export const secondsValue = (min: number, max: number): z.ZodType<number> =>
  durationValue('seconds', min, max, '10, 10 s or 1 min');

/** "221 degrees Fahrenheit" as "221 f". NFKC has made an o of º, and a space and a ring of ˚. */
const shortenDegrees = (text: string): string =>
  text.replace(
    /(?<=\d)\s*(?:°|o|\u030a|deg(?:rees?|\.)?|grad)?\s*(?:(c)(?:elsius|entigrade)?|(f)(?:ahrenheit)?)?$/,
    ' $1$2',
  );

export const degreesValue = (min: number, max: number): z.ZodType<number> =>
  spelt(
    (text) => (/^-?[\d.,]+ [cf]?$/.test(shortenDegrees(text)) ? shortenDegrees(text) : null),
    temperatureValue(min, max),
  );

/** The place on a Raspberry Pi's 40-pin header of GPIO 0, 1, 2 and so on. */
const HEADER_PINS = [
  27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33, 8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18, 22, 37, 13,
];
// Not "GPIO. 0", which is how WiringPi prints a numbering of its own.
const GPIO_NAME = /^(?:gpio|bcm|bcm[ _-]?gpio)[ _-]?(\d+)$/;
const HEADER_PIN = /^(?:(?:gpio|phys|physical|board|header)?[ _-]?pin|phys|physical|board|header|j8|p1)[ _:#-]*(\d+)$/;

export const isGpioName = (value: unknown): boolean =>
  typeof value === 'string' && GPIO_NAME.test(value.trim().toLowerCase());

export const gpioValue = spelt(
  (text, refuse) => {
    const [, pin] = HEADER_PIN.exec(text) ?? [];
    if (pin === undefined) return GPIO_NAME.exec(text)?.[1];
    const line = HEADER_PINS.indexOf(Number(pin));
    const there = line < 0 ? 'is no GPIO' : `is GPIO${line}`;
    return refuse(
      `takes the GPIO (BCM) number, and pin ${pin} of a Pi's header ${there}: check the wire, and write ${line < 0 ? '' : `GPIO${line}, or `}GPIO${pin} if that is what you meant`,
    );
  },
  numberValue(0, 511, true),
);

/** P0 to P7 are printed on the board. */
export const expanderPin = spelt((text) => /^p(\d)$/.exec(text)?.[1], numberValue(0, 7, true));

export const busNumber = spelt((text) => /^(?:\/dev\/)?i2c[ -]?(\d+)$/.exec(text)?.[1], numberValue(0, 255, true));

export const scaleValue = spelt(
  (text) => /^0 ([cf])$/.exec(shortenDegrees(`0${text}`))?.[1]?.toUpperCase(),
  z.enum(['C', 'F'], { error: 'must be one of C, F' }),
);

/** What holds for every key of a type: a choice in any case, and yes or off for a switch. */
export function respell(value: unknown, schema: z.core.$ZodType | undefined): unknown {
  const inner = schema && unwrap(schema);
  if (inner instanceof z.ZodBoolean) return switchValue.safeParse(value).data ?? value;
  if (typeof value !== 'string') return value;
  if (inner instanceof z.ZodEnum) return inner.options.find((one) => squash(String(one)) === squash(value)) ?? value;
  return inner instanceof z.ZodNumber && /^\d+$/.test(value) ? Number(value) : value;
}
