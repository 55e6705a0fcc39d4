import type { Config } from '../service/config/schema.js';

const MOST_LEVELS = 100;
const ANY_KETTLES_TOPIC =
  /^kettled\/[^/]+\/(availability|state|settings|schedule|recipes|info|panel|event|cmd|reply)(\/|$)/;

export const rootOf = (config: Pick<Config, 'id'>): string => `kettled/${config.id}/`;

/** Always the same, so that a broker ends our dead connection, and sends its will, before the new one says `online`. */
export const controllerClientId = (config: Pick<Config, 'id'>): string => `kettled-${config.id}`;

/** The command that a topic names, or null. */
export function commandOf(topic: string, config: Pick<Config, 'id'>): string | null {
  const prefix = `${rootOf(config)}cmd/`;
  return topic.startsWith(prefix) ? topic.slice(prefix.length) : null;
}

/**
 * An empty retained message is how MQTT erases a retained one. Whoever tidies away an old `brew/start` does not mean
 * to start a brew. `stop` is always safe to take at its word.
 */
export const erasesCommand = (command: string, retain: boolean, bytes: number): boolean =>
  retain && bytes === 0 && command !== 'stop';

export function matches(filter: string, topic: string): boolean {
  if (filter === topic) return true;
  if (topic.startsWith('$') && /^[+#]/.test(filter)) return false;
  return matchesLevels(filter.split('/'), topic.split('/'));
}

export function matchesLevels(wanted: readonly string[], levels: readonly string[]): boolean {
  for (let index = 0; index < wanted.length; index++) {
    const level = wanted[index];
    if (level === '#') return true;
    if (index >= levels.length || (level !== '+' && level !== levels[index])) return false;
  }
  return wanted.length === levels.length;
}

/** Brokers and clients hang up on a topic with a wildcard, a control character or a non-character. */
export const isPublishable = (topic: string): boolean =>
  /^[^$]/.test(topic) &&
  !/[+#\p{Cc}\p{Noncharacter_Code_Point}]/u.test(topic) &&
  Buffer.byteLength(topic) <= 0xffff &&
  (topic.length < MOST_LEVELS || topic.split('/').length <= MOST_LEVELS);

/** The topics, and the device names that stand in topics, of the rig's MQTT probes and relays. */
function deviceNames({ probes, outputs }: Config): string[] {
  return [...Object.values(probes), ...Object.values(outputs)].flatMap((entry) => {
    const { tasmota, esphome, shelly, mqtt, state }: Partial<Record<string, unknown>> = entry ?? {};
    return [tasmota, esphome, shelly, mqtt, state].filter((name) => typeof name === 'string');
  });
}

/** Whether the config gives exactly this topic to a probe or a relay. */
export const isConfiguredTopic = (topic: string, config: Config): boolean =>
  !ANY_KETTLES_TOPIC.test(topic) && deviceNames(config).includes(topic);

/**
 * Whether a reply may go to this MQTT 5 response topic. A reply is published with the controller's rights, so it must
 * not pass for a kettle's state, a command, discovery, a probe's reading or an order to a relay.
 */
export function mayReplyTo(topic: string, config: Config): boolean {
  if (!isPublishable(topic) || ANY_KETTLES_TOPIC.test(topic)) return false;
  if (topic.startsWith(rootOf(config))) return matches(`${rootOf(config)}response/#`, topic);
  if (topic.startsWith(`${config.homeassistant.prefix}/`)) return false;
  // Tasmota puts the device's name after a prefix, and takes orders for its group, `tasmotas`, too.
  if (topic.startsWith('cmnd/')) return false;
  const isUnder = (name: string): boolean =>
    ['', 'stat/', 'tele/'].some((prefix) => matches(`${prefix}${name}/#`, topic));
  return !deviceNames(config).some(isUnder);
}
