import * as z from 'zod';
import { mqttConfigSchema } from '../../broker/config.js';
import { RIGS } from '../api/types.js';
import { DEFAULT_CEILINGS } from '../core/rig/rigs.js';
import { DEFAULT_LIMITS } from '../core/safety/inputs.js';
import { choiceValue, switchValue, textValue } from '../core/units/values.js';
import { brewfatherSchema } from './brewfather.js';
import type { BrewfatherAccount } from './brewfather.js';
import { DEFAULT_BUS, heartbeatSchema, heaterSchema, inputSchema, relaySchema } from './devices.js';
import { probeSchema } from './probes.js';
import { busNumber, degreesValue, minutesValue } from './spellings.js';
import { SECTION, expanderAddress, nameValue, pathValue, probeName, topicValue } from './values.js';

const section = <Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> =>
  z.strictObject(shape, SECTION);

const limits = section({
  ceiling: section({
    kettle: degreesValue(30, 120).default(DEFAULT_CEILINGS.kettle),
    sparge: degreesValue(30, 110).default(DEFAULT_CEILINGS.sparge),
    tube: degreesValue(30, 110).default(DEFAULT_CEILINGS.tube),
  }).prefault({}),
  manualHeatMinutes: minutesValue(1, 1440).default(DEFAULT_LIMITS.manualHeatMinutes),
  unattendedMinutes: minutesValue(1, 1440).default(DEFAULT_LIMITS.unattendedMinutes),
  openBoilMinutes: minutesValue(1, 1440).default(DEFAULT_LIMITS.openBoilMinutes),
  blindSpargeMinutes: minutesValue(1, 600).default(DEFAULT_LIMITS.blindSpargeMinutes),
});

const outputs = section({
  primary: heaterSchema.optional(),
  secondary: heaterSchema.optional(),
  sparge: heaterSchema.optional(),
  tube: heaterSchema.optional(),
  pump: relaySchema.optional(),
  waterPump: relaySchema.optional(),
  chiller: relaySchema.optional(),
  buzzer: relaySchema.optional(),
  contactor: relaySchema.optional(),
  heartbeat: heartbeatSchema.optional(),
});

const input = inputSchema.optional();
const lcd = section({ bus: busNumber.default(DEFAULT_BUS), address: expanderAddress.default(0x27) });

export const configSchema = section({
  id: nameValue(64).default('brewery'),
  name: textValue(100).optional(),
  rig: choiceValue(RIGS).default('kettle'),
  /** Absolute, once loaded. */
  data: pathValue,
  mqtt: z.preprocess((value) => value ?? {}, mqttConfigSchema),
  probes: z.record(probeName, probeSchema, SECTION).default({}),
  outputs: outputs.prefault({}),
  inputs: section({ float: input, stop: input, up: input, down: input, heat: input, pump: input }).prefault({}),
  gpio: section({ chip: pathValue.optional() }).prefault({}),
  oneWire: section({ devices: pathValue.default('/sys/bus/w1/devices') }).prefault({}),
  iio: section({ devices: pathValue.default('/sys/bus/iio/devices') }).prefault({}),
  limits: limits.prefault({}),
  homeassistant: section({
    enabled: switchValue.default(true),
    prefix: topicValue.default('homeassistant'),
  }).prefault({}),
  recipes: section({ watch: pathValue.nullable().default(null) }).prefault({}),
  brewfather: brewfatherSchema.optional(),
  panel: section({ lcd: lcd.nullable().default(null) }).prefault({}),
});

export type ConfigFile = z.infer<typeof configSchema>;

/** What is fixed for a run: the wiring, the broker and the limits. What a brewer changes is in the settings. */
export interface Config extends Omit<ConfigFile, 'name' | 'brewfather'> {
  name: string;
  brewfather?: BrewfatherAccount;
  simulate: boolean;
  /** The absolute path of the file that was read, if any. */
  file: string | null;
  /** Where a dotted key was given, to start a message with: "kettled.yaml line 7", "KETTLED_ID" or "--id". */
  locate(key: string): string;
}
