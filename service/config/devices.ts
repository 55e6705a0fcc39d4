// Where each probe, output and input is. One key names the driver; the keys that go with it are listed beside it.
import * as z from 'zod';
import { choiceValue, numberValue, switchValue } from '../core/units/values.js';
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
