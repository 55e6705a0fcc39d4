// Home Assistant keeps history, areas and automations under these names, so none of the rules here may ever change.
import { createHash } from 'node:crypto';

/** Topics under `kettled/<id>/` that exist for Home Assistant's sake. */
export const VIEW_TOPIC = 'homeassistant';
export const FIELDS_TOPIC = 'homeassistant/fields';
export const RECIPE_TOPIC = 'homeassistant/recipe';
export const PLAN_TOPIC = 'homeassistant/plan';
export const LOGS_TOPIC = 'homeassistant/logs';
export const PAST_CHART_TOPIC = 'homeassistant/chart';
export const REFUSED_TOPIC = 'homeassistant/refused';

const PLAIN = /^[a-z0-9]+(_[a-z0-9]+)*$/;

function slug(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/\p{Mark}/gu, '')
    .replace(/[^a-z0-9]+/g, '_')
    .replace(/^_|_$/g, '');
}

/** A key for a name of the user's. "Mash tun" and "mash-tun" stay apart, and so do names in other scripts. */
export function keyOfName(name: string): string {
  if (PLAIN.test(name)) return name;
  return slug(`${name}_${createHash('sha256').update(name).digest('hex').slice(0, 6)}`);
}

/** `mashOut.minutes` becomes `mash_out_minutes`. */
export const keyOfPath = (path: string): string => slug(path.replace(/[A-Z]/g, '_$&'));

export const probeKey = (name: string): string => `probe_${keyOfName(name)}`;

/** No key has a dot, so no two kettles can share an id. */
export const uniqueId = (kettle: string, key: string): string => `kettled.${kettle}.${key}`;

/** The id that an entity is born with. Its owner may rename it. */
export const entityId = (kettle: string, platform: string, key: string): string =>
  `${platform}.${slug(kettle) || 'kettled'}_${key}`;

export const discoveryTopic = (prefix: string, kettle: string): string => `${prefix}/device/${kettle}/config`;

/** Home Assistant wants a hyphen in a dashboard's path. */
export const dashboardPath = (kettle: string): string => `kettled-${keyOfName(kettle).replaceAll('_', '-')}`;

/** The script that takes a pasted recipe, without its `script.`. */
export const pasteScript = (kettle: string): string => `${keyOfName(kettle)}_paste_recipe`;
