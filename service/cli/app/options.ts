// From the app's form to a config. The form's fields are in config.yaml; their values are checked as any config's are.
import * as z from 'zod';
import { joinedAddress } from '../../../broker/address.js';
import { check, messageOf } from '../../api/errors.js';
import { HEATERS, RIGS } from '../../api/types.js';
import { readText } from '../../config/file.js';
import { ConfigError, configFromTree } from '../../config/load.js';
import type { Problem } from '../../config/problems.js';
import { probeNeeds } from '../../config/rigs.js';
import type { Config } from '../../config/schema.js';
import { vesselNamed } from '../../core/rig/description.js';
import { describeRig } from '../../core/rig/rigs.js';

/** Most are plugs with a relay that clicks, which pulses every few seconds would wear out. */
const PLUGS = ['tasmota', 'shelly'];
const PLUG_MIN_SECONDS = 15;

const group = z.record(z.string(), z.unknown()).default({});
const place = { device: z.enum(['tasmota', 'shelly', 'esphome', 'mqtt']), topic: z.string().default('') };
const optionsSchema = z.object({
  simulate: z.boolean(),
  speed: z.number().min(1).default(1),
  id: z.string().default('brewery'),
  name: z.string().default('Brewery'),
  rig: z.enum(RIGS).default('kettle'),
  relays: z.array(z.looseObject({ output: z.string(), ...place })).default([]),
  probes: z.array(z.looseObject({ name: z.string(), ...place })).default([]),
  ceiling: group,
  limits: group,
  brewfather: group,
  broker: group,
  dashboard: z.boolean().default(true),
});
export type Options = z.infer<typeof optionsSchema>;

/** Where the form has what a config has under these keys. */
const HEADINGS: [key: RegExp, heading: string][] = [
  [/^outputs/, 'Relays'],
  [/^probes/, 'Probes'],
  [/^limits\.ceiling/, 'Highest temperatures'],
  [/^limits/, 'Longest times'],
  [/^brewfather/, 'Brewfather'],
  [/^mqtt/, 'Another broker'],
];

function locate(key: string): string {
  const [, heading] = HEADINGS.find(([pattern]) => pattern.test(key)) ?? [];
  return heading ? `Configuration, ${heading}` : 'Configuration';
}

/** Its own id keeps the simulator out of the real kettle's history, energy and automations. */
export const simulatedId = (id: string): string => `${id}_simulated`;

/** A field that was filled in and cleared arrives empty, and a phone's keyboard adds a space to a word. */
function tidy(key: string, value: unknown): unknown {
  if (typeof value !== 'string') return value ?? undefined;
  return (key === 'password' ? value : value.trim()) || undefined;
}

export function readOptions(file: string): Options {
  const text = readText(file);
  let form: unknown;
  try {
    form = JSON.parse(text, tidy);
  } catch {
    throw new Error(`${file} is damaged: save the app's configuration again.`);
  }
  return check(optionsSchema, form, 'The configuration');
}

function relayOf({ output, device, topic, minSeconds, ...others }: Options['relays'][number]): object {
  const { onPayload, offPayload, selfExpiring, watts, ...rest } = others;
  const isHeater = HEATERS.some((heater) => heater === output);
  const least = minSeconds ?? (isHeater && PLUGS.includes(device) ? PLUG_MIN_SECONDS : 0);
  const entry = {
    [device]: topic,
    ...rest,
    on: onPayload,
    off: offPayload,
    // The form's switch is there for every kind of device, and its watts for every output.
    selfExpiring: device === 'mqtt' ? selfExpiring : undefined,
    watts: isHeater ? watts : undefined,
    minOnSeconds: least,
    minOffSeconds: least,
  };
  return Object.fromEntries(Object.entries(entry).filter(([, value]) => value !== undefined));
}

/** Any one name of each of the `needs` will do. */
function listProblems(key: string, names: string[], needs: string[][]): Problem[] {
  const twice = new Set(names.filter((name, at) => names.indexOf(name) < at));
  const unmet = needs.filter((need) => !need.some((name) => names.includes(name)));
  return [
    ...[...twice].map((name) => `${name} is there twice: remove or change one.`),
    ...unmet.map((need) => `add ${need.join(' or ')}, which this rig needs, or turn Simulated kettle on.`),
  ].map((text) => ({ key, text }));
}

/** The config would find what is missing too, but its advice is about pins and files. */
function wiringOf({ rig, relays, probes }: Options): object {
  const description = describeRig(rig);
  const { vessel, ownTun } = description.mash;
  const outputs = ['primary', ...(ownTun ? [...vesselNamed(description, vessel).heaters, 'pump'] : [])];
  const [outputNames, probeNames] = [relays.map(({ output }) => output), probes.map(({ name }) => name)];
  const problems = [
    ...listProblems(
      'outputs',
      outputNames,
      outputs.map((name) => [name]),
    ),
    ...listProblems('probes', probeNames, [['kettle'], ...probeNeeds(rig).map(({ names }) => names)]),
  ];
  if (problems.length > 0) throw new ConfigError(problems, locate);
  return {
    outputs: Object.fromEntries(relays.map((relay) => [relay.output, relayOf(relay)])),
    probes: Object.fromEntries(probes.map(({ name, device, topic, ...rest }) => [name, { [device]: topic, ...rest }])),
  };
}

function checkBroker({ mqtt }: Config): void {
  try {
    if (mqtt.url) joinedAddress(mqtt.url, mqtt);
    else if (mqtt.username ?? mqtt.password) throw new Error('give its address too, or leave all three fields empty.');
  } catch (error) {
    throw new ConfigError([{ key: 'mqtt', text: messageOf(error) }], locate);
  }
}

/** It has no `mqtt.url` unless the form names a broker. Relays and probes may stay half done while it simulates. */
export function configOf(options: Options, folders: { data: string; recipes: string }): Config {
  const { simulate, id, name, rig, ceiling, limits, brewfather, broker } = options;
  const tree = {
    ...(simulate ? { id: simulatedId(id), name: `${name} (simulated)` } : { id, name, ...wiringOf(options) }),
    rig,
    data: folders.data,
    mqtt: broker,
    limits: { ...limits, ceiling },
    recipes: { watch: folders.recipes },
    brewfather: Object.keys(brewfather).length > 0 ? brewfather : undefined,
  };
  const config = configFromTree({ tree, simulate, locate });
  checkBroker(config);
  return config;
}
