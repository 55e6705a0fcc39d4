// Where each probe, output and input is. One key names the driver; the keys that go with it are listed beside it.
import { z } from 'zod';
import { hex } from '../core/units/plain.js';
import { choiceValue, numberValue, switchValue } from '../core/units/values.js';
import type { ProbeEntry } from './probes.js';
import { busNumber, expanderPin, gpioValue, isGpioName, secondsValue, wattsValue } from './spellings.js';
import { SECTION, expanderAddress, payloadValue, topicValue } from './values.js';

type Drivers = Record<string, { needs?: string[]; takes?: string[] }>;

const HINTS: Record<string, string> = {
  pin: 'give the pin of the expander, 0 to 7',
  inverted: 'say true if the relay is on while the pin is low, as is usual on a PCF8574, or else false',
  state: 'give the topic on which the relay reports ON or OFF',
  selfExpiring: 'say true once the device switches itself off within 3 s of the last "on" (see docs/hardware.md)',
  entity: 'give the id of the entity, as it stands in the topics of the device',
};

export function oneDriver(drivers: Drivers): (entry: Record<string, unknown>, context: z.RefinementCtx) => void {
  const keysOf = (name: string): string[] => [...(drivers[name]?.needs ?? []), ...(drivers[name]?.takes ?? [])];
  const names = Object.keys(drivers);
  return (entry, context) => {
    const refuse = (path: string[], message: string): void => context.addIssue({ code: 'custom', path, message });
    const [driver, second] = Object.keys(entry).filter((key) => names.includes(key));
    if (!driver) return refuse([], `does not say where it is: add one of ${names.join(', ')}`);
    if (second) return refuse([second], `cannot stand beside ${driver}: keep one of them`);
    for (const key of drivers[driver]?.needs ?? []) {
      if (entry[key] === undefined) refuse([key], `is missing: ${HINTS[key]}`);
    }
    for (const key of new Set(names.flatMap(keysOf))) {
      if (key in entry && !keysOf(driver).includes(key)) refuse([key], `does not go with ${driver}: remove it`);
    }
  };
}

const pinKeys = {
  gpio: gpioValue.optional(),
  pcf8574: expanderAddress.optional(),
  bus: busNumber.optional(),
  pin: expanderPin.optional(),
  inverted: switchValue.optional(),
};

export const remoteKeys = {
  tasmota: topicValue.optional(),
  esphome: topicValue.optional(),
  shelly: topicValue.optional(),
  mqtt: topicValue.optional(),
  entity: topicValue.optional(),
  channel: numberValue(0, 255, true).optional(),
  field: payloadValue.optional(),
};

const relayKeys = {
  ...pinKeys,
  ...remoteKeys,
  state: topicValue.optional(),
  on: payloadValue.optional(),
  off: payloadValue.optional(),
  selfExpiring: switchValue
    .refine((expires) => expires, { error: 'must be true: a relay that stays on when the network fails is not safe' })
    .optional(),
  minOnSeconds: secondsValue(0, 120).default(0),
  minOffSeconds: secondsValue(0, 120).default(0),
};

const WIRED_OUTPUTS: Drivers = {
  gpio: { takes: ['inverted'] },
  pcf8574: { needs: ['pin', 'inverted'], takes: ['bus'] },
};
const RELAYS: Drivers = {
  ...WIRED_OUTPUTS,
  tasmota: { takes: ['channel'] },
  esphome: { needs: ['entity'] },
  shelly: { takes: ['channel'] },
  mqtt: { needs: ['state', 'selfExpiring'], takes: ['on', 'off', 'field'] },
};

/** `pump: GPIO27` is short for `pump: { gpio: 27 }`. A bare 27 could be a place on the header. */
const orGpioName = <Entry>(schema: z.ZodType<Entry>): z.ZodType<Entry> =>
  z.preprocess((value) => (isGpioName(value) ? { gpio: value } : value), schema);

export const relaySchema = orGpioName(z.strictObject(relayKeys, SECTION).superRefine(oneDriver(RELAYS)));
export const heaterSchema = orGpioName(
  z.strictObject({ ...relayKeys, watts: wattsValue(50, 50_000).optional() }, SECTION).superRefine(oneDriver(RELAYS)),
);
export const heartbeatSchema = orGpioName(z.strictObject(pinKeys, SECTION).superRefine(oneDriver(WIRED_OUTPUTS)));

export const inputSchema = orGpioName(
  z
    .strictObject({ ...pinKeys, pull: choiceValue(['up', 'down', 'none']).optional() }, SECTION)
    .superRefine(oneDriver({ gpio: { takes: ['pull'] }, pcf8574: { needs: ['pin'], takes: ['bus'] } })),
);

export type PinEntry = z.infer<typeof heartbeatSchema>;
export type RelayEntry = z.infer<typeof heaterSchema>;

export const DEFAULT_BUS = 1;

/** The address says which chip it is, so the three keys mean the same. */
export const oneWireAddress = (entry: ProbeEntry): string | undefined =>
  entry.ds18b20 ?? entry.ds18s20 ?? entry.max31850;

/** The physical thing that an entry stands for, in words. Two entries with the same words clash. */
export function describePlace(entry: Partial<RelayEntry & ProbeEntry>, isProbe = false): string {
  if (entry.gpio !== undefined) return `GPIO ${entry.gpio}`;
  if (entry.pcf8574 !== undefined) {
    return `pin ${entry.pin} of the PCF8574 at ${hex(entry.pcf8574)} on bus ${entry.bus ?? DEFAULT_BUS}`;
  }
  if (oneWireAddress(entry)) return `the 1-Wire probe ${oneWireAddress(entry)}`;
  if (entry.iio) return `the IIO device ${entry.iio}`;
  if (entry.tasmota) {
    const part = isProbe ? `sensor ${entry.sensor ?? 'DS18B20'}` : `relay ${entry.channel ?? 1}`;
    return `${part} of the Tasmota device ${entry.tasmota}`;
  }
  if (entry.shelly) {
    const part = isProbe ? `sensor ${entry.channel ?? 100}` : `switch ${entry.channel ?? 0}`;
    return `${part} of the Shelly ${entry.shelly}`;
  }
  if (entry.esphome) return `${isProbe ? 'sensor' : 'switch'} ${entry.entity} of the ESPHome device ${entry.esphome}`;
  const part = isProbe ? entry.field : entry.on;
  return `the topic ${entry.mqtt}${part ? ` (${part})` : ''}`;
}
