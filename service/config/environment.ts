// KETTLED_MQTT_PORT sets mqtt.port. With _FILE on the end, the value is read from the file of that name.
import * as z from 'zod';
import { isObject } from '../core/units/plain.js';
import { readSecret } from './file.js';
import { configSchema } from './schema.js';
import { NotYaml, readYaml } from './tree.js';
import { keysOf, schemaAt, squash, unwrap, valueAt } from './walk.js';

const PREFIX = 'KETTLED_';

export interface Override {
  path: string[];
  value: unknown;
  /** The variable or flag. */
  source: string;
}

/** The key that the words spell. Where the user chooses names (of probes, say), those in the file are tried first. */
function findPath(words: string[], tree: unknown, path: string[] = []): string[] | undefined {
  if (words.length === 0) return path;
  const schema = schemaAt(configSchema, path);
  const isOpen = schema !== undefined && unwrap(schema) instanceof z.ZodRecord;
  const given = valueAt(tree, path);
  const known = isOpen && isObject(given) ? Object.keys(given) : keysOf(schema);
  for (let count = 1; count <= words.length; count++) {
    const spelt = words.slice(0, count).join('_').toLowerCase();
    const key = known.find((name) => squash(name) === squash(spelt)) ?? (isOpen ? spelt : undefined);
    // A new name cannot be the last word, or any misspelt key would pass as part of one.
    if (key === undefined || (count === words.length && !known.includes(key))) continue;
    const found = findPath(words.slice(count), tree, [...path, key]);
    if (found) return found;
  }
  return undefined;
}

/** Text where the key takes text; otherwise YAML, so that a variable can hold a number, a list or a whole section. */
function interpret(text: string, path: string[], source: string): unknown {
  const schema = schemaAt(configSchema, path);
  if (!schema || unwrap(schema) instanceof z.ZodString || z.safeParse(schema, text).success) return text;
  try {
    return readYaml(text, { where: () => source, folder: '', at: path }).value;
  } catch (error) {
    if (error instanceof NotYaml) return text;
    throw error;
  }
}

export function readEnvironment(env: NodeJS.ProcessEnv, tree: unknown, wanted?: readonly string[]): Override[] {
  const sections = (wanted ?? keysOf(configSchema)).map(squash);
  const overrides: Override[] = [];
  for (const [source, text] of Object.entries(env)) {
    if (!source.startsWith(PREFIX) || !text) continue;
    const words = source.slice(PREFIX.length).split(/_+/);
    // Container platforms make up variables such as KETTLED_SERVICE_HOST, which are none of ours.
    if (![1, 2].some((count) => sections.includes(squash(words.slice(0, count).join(''))))) continue;
    const direct = findPath(words, tree);
    const path = direct ?? (words.at(-1)?.toUpperCase() === 'FILE' ? findPath(words.slice(0, -1), tree) : undefined);
    if (!path) throw new Error(`${source} matches no config key: check its spelling against docs/config.md.`);
    const twin = overrides.find((other) => other.path.join('.') === path.join('.'));
    if (twin) throw new Error(`${twin.source} and ${source} both set ${path.join('.')}: unset one.`);
    overrides.push({ path, value: interpret(direct ? text : readSecret(text, source), path, source), source });
  }
  // A whole section first, then the keys within it.
  return overrides.sort((a, b) => a.path.length - b.path.length);
}
