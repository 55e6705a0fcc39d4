import { Refusal, check, quote } from '../../api/errors.js';
import { isObject } from '../units/plain.js';
import { FIRST_PROBE } from './fields.js';
import type { Field, PerProbe } from './fields.js';
import { SETTINGS } from './schema.js';
import type { Settings } from './schema.js';

type Node = Field | PerProbe | { [name: string]: Node };

export interface Setting {
  /** Such as `boil.power` or `probes.offsets.kettle`. */
  path: string;
  field: Field;
}

/** The values that the brewer has set, by path. The rest follow the defaults. */
export type Overrides = Record<string, unknown>;

// `pump.kind` is a setting, so a leaf is told from a group by the type of its `kind`.
const isLeaf = (node: Node): node is Field | PerProbe => typeof node.kind === 'string';

/** Every setting of a rig with these probes, in the schema's order. */
export function listSettings(probes: readonly string[], node: Node = SETTINGS, path = ''): Setting[] {
  if (!isLeaf(node)) {
    return Object.entries(node).flatMap(([name, child]) =>
      listSettings(probes, child, path ? `${path}.${name}` : name),
    );
  }
  if (node.kind !== 'per-probe') return [{ path, field: node }];
  return probes.map((name) => ({
    path: `${path}.${name}`,
    field: { ...node.each, label: `${node.each.label} ${name}` },
  }));
}

export function settingAt(settings: Settings, path: string): unknown {
  return path.split('.').reduce<unknown>((node, name) => (isObject(node) ? node[name] : undefined), settings);
}

export function resolveSettings(overrides: Overrides, probes: readonly string[]): Settings {
  const resolve = (node: Node, path: string): unknown => {
    if (!isLeaf(node)) {
      return Object.fromEntries(
        Object.entries(node).map(([name, child]) => [name, resolve(child, path ? `${path}.${name}` : name)]),
      );
    }
    if (node.kind === 'per-probe')
      return Object.fromEntries(probes.map((name) => [name, resolve(node.each, `${path}.${name}`)]));
    if (Object.hasOwn(overrides, path)) return overrides[path];
    return node.default === FIRST_PROBE ? (probes[0] ?? 'kettle') : node.default;
  };
  return resolve(SETTINGS, '') as Settings;
}

function unknownSetting(path: string, known: string[]): Refusal {
  for (let group = path; ; group = group.slice(0, Math.max(0, group.lastIndexOf('.')))) {
    const prefix = group && `${group}.`;
    const inside = known
      .filter((other) => other.startsWith(prefix))
      .map((other) => other.slice(prefix.length).split('.')[0]);
    if (inside.length === 0) continue;
    const problem = group === path ? `${path} is a group of settings` : `There is no setting ${quote(path)}`;
    return new Refusal('invalid', `${problem}. ${group || 'The top level'} has: ${[...new Set(inside)].join(', ')}.`);
  }
}

/** Checks a partial settings object (nested, or with dotted keys) and returns it by path. Throws on the first fault. */
export function readPatch(patch: Record<string, unknown>, probes: readonly string[]): Overrides {
  const fields = new Map(listSettings(probes).map(({ path, field }) => [path, field]));
  const known = [...fields.keys()];
  const values: Overrides = {};
  const visit = (value: unknown, path: string): void => {
    const field = fields.get(path);
    if (field) {
      const cleared = 'nullable' in field && field.nullable && (value === 'null' || value === 'none' || value === '');
      values[path] = check(field.schema, cleared ? null : value, path);
    } else if (isObject(value) && known.some((other) => other.startsWith(`${path}.`))) {
      for (const [name, child] of Object.entries(value)) visit(child, `${path}.${name}`);
    } else {
      throw unknownSetting(path, known);
    }
  };
  for (const [name, value] of Object.entries(patch)) visit(value, name);
  return values;
}
