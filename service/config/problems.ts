import type { z } from 'zod';
import { quote } from '../api/errors.js';
import { SETTINGS } from '../core/settings/schema.js';
import { DEFAULT_BUS } from './devices.js';
import { describePlace } from './places.js';
import { configSchema } from './schema.js';
import type { ConfigFile } from './schema.js';
import { keysOf, schemaAt, squash } from './walk.js';

export interface Problem {
  /** A dotted key. */
  key: string;
  text: string;
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (const letter of a) {
    const next = [(row[0] ?? 0) + 1];
    for (let at = 0; at < b.length; at++) {
      next.push(Math.min((next[at] ?? 0) + 1, (row[at + 1] ?? 0) + 1, (row[at] ?? 0) + Number(letter !== b[at])));
    }
    row = next;
  }
  return row[b.length] ?? 0;
}

function adviseOnUnknown(name: string, parent: string[]): string {
  if (/[:= ]/.test(name)) return 'write "key: value", with a space after the colon.';
  const known = keysOf(schemaAt(configSchema, parent));
  const distance = (key: string): number => editDistance(name.slice(0, 40).toLowerCase(), key.toLowerCase());
  const [nearest] = known
    .filter((key) => distance(key) <= Math.min(2, key.length / 2))
    .sort((a, b) => distance(a) - distance(b));
  if (nearest) return `did you mean ${nearest}?`;
  const neighbours = [...known.map((key) => [...parent, key]), ...(parent.length > 0 ? [parent.slice(0, -1)] : [])];
  const homes = neighbours.filter((path) => keysOf(schemaAt(configSchema, path)).map(squash).includes(squash(name)));
  if (homes.length > 0) {
    return `check its indentation: it belongs ${homes.map((home) => (home.length > 0 ? `under ${home.join('.')}` : 'at the left margin')).join(' or ')}.`;
  }
  if (parent.length === 0 && Object.keys(SETTINGS).map(squash).includes(squash(name)))
    return 'it is a setting, changed with settings/set.';
  return `the keys here are ${known.join(', ')}.`;
}

const LONGEST_SHOWN_KEY = 24;

/** What follows a colon or a space is a value that has run into its key. A very long key is an API key that lacks one. */
function withoutSecret(name: string): string {
  const key = name.replace(/([:= ]).*/s, '$1…');
  return key.length > LONGEST_SHOWN_KEY ? '…' : key;
}

function mayBeSecret(key: string, input: unknown): boolean {
  if (/^(mqtt|brewfather)\b/.test(key)) return !/port$/i.test(key);
  // A line that is indented wrongly ends up in the value of another key.
  return /password|api.?key/i.test(JSON.stringify(input));
}

function describeIssue(issue: z.core.$ZodIssue): Problem[] {
  const path = issue.path.map(String);
  const key = path.join('.');
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((name) => ({
      key: [...path, name].join('.'),
      text: `unknown key ${quote(withoutSecret(name))}${key && ` in ${key}`}: ${adviseOnUnknown(name, path)}`,
    }));
  }
  if (issue.code === 'invalid_key')
    return [{ key, text: `the name ${quote(path.at(-1))} ${issue.issues[0]?.message}.` }];
  const expected = issue.message.replace(/^Invalid input: expected (\w+).*/, 'must be of type $1');
  if (issue.code === 'custom') return [{ key, text: `${key} ${expected}.` }];
  if (issue.input === undefined) return [{ key, text: `${key} is missing: it ${expected}.` }];
  return [{ key, text: `${key} ${expected}${mayBeSecret(key, issue.input) ? '' : `, not ${quote(issue.input)}`}.` }];
}

export function describeIssues(issues: readonly z.core.$ZodIssue[]): Problem[] {
  const unknown = issues.filter(({ code }) => code === 'unrecognized_keys');
  // A misspelt key also leaves one missing from the same device: the spelling is the news.
  const follows = ({ code, path }: z.core.$ZodIssue): boolean =>
    code === 'custom' &&
    unknown.some((other) => other.path.length > 1 && other.path.every((part, at) => path[at] === part));
  return [...unknown, ...issues.filter((issue) => !unknown.includes(issue) && !follows(issue))].flatMap(describeIssue);
}

/** What no single key shows: two things in one place. */
export function findClashes(config: ConfigFile, locate: (key: string) => string): Problem[] {
  const problems: Problem[] = [];
  const users = new Map<string, string>();
  const { lcd } = config.panel;
  for (const section of ['probes', 'outputs', 'inputs'] as const) {
    for (const [name, entry] of Object.entries(config[section]) as [string, Parameters<typeof describePlace>[0]][]) {
      const key = `${section}.${name}`;
      const place = describePlace(entry, section === 'probes');
      const user = users.get(place);
      if (user) problems.push({ key, text: `${key} uses ${place}, and so does ${user} (${locate(user)}): move one.` });
      users.set(place, key);
      if (lcd && entry.pcf8574 === lcd.address && (entry.bus ?? DEFAULT_BUS) === lcd.bus) {
        problems.push({ key, text: `${key} has the I2C address of panel.lcd: give each chip an address of its own.` });
      }
      if (entry.tasmota && entry.channel !== undefined && (entry.channel < 1 || entry.channel > 8)) {
        problems.push({ key: `${key}.channel`, text: `${key}.channel must be from 1 to 8 on a Tasmota device.` });
      }
    }
  }
  const names = Object.keys(config.probes);
  for (const name of names) {
    const twin = names.find((other) => other.toLowerCase() === name.toLowerCase());
    if (twin !== name) problems.push({ key: `probes.${name}`, text: `${name} is too like ${twin}: rename one.` });
  }
  return problems;
}
