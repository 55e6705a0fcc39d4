import type { Info } from '../service/api/types.js';
import { calculatorEntities } from './entities/calculators.js';
import { controlEntities } from './entities/controls.js';
import type { Entity, Kettle, Options } from './entities/entity.js';
import { logEntities } from './entities/logs.js';
import { planEntities } from './entities/plan.js';
import { GUARD, isGuarded } from './entities/reach.js';
import { scheduleEntities } from './entities/schedule.js';
import { settingEntities } from './entities/settings.js';
import { statusEntities } from './entities/status.js';
import type { Platforms } from './memory.js';
import { entityId, uniqueId } from './names.js';

export type Device = Kettle & Pick<Info, 'version' | 'simulated'>;

/** One device discovery message. A key at the root that Home Assistant does not know voids all of it. */
export interface Discovery {
  dev: Options;
  o: Options;
  availability_topic: string;
  cmps: Record<string, Options & { p: string }>;
}

function isInTable({ options: { command_topic: topic } }: Entity, commands?: readonly string[]): boolean {
  return typeof topic !== 'string' || !commands || commands.some((name) => `${topic}/`.startsWith(`cmd/${name}/`));
}

const GROUPS = [
  statusEntities,
  controlEntities,
  planEntities,
  scheduleEntities,
  logEntities,
  calculatorEntities,
  settingEntities,
];

export const entitiesOf = (kettle: Kettle): Entity[] =>
  GROUPS.flatMap((group) => group(kettle)).filter((entity) => isInTable(entity, kettle.commands));

function component(id: string, entity: Entity): Discovery['cmps'][string] {
  const { key, platform, name, options } = entity;
  const absolute = Object.entries(options).map(([option, value]): [string, unknown] => [
    option,
    option.endsWith('_topic') ? `kettled/${id}/${String(value)}` : value,
  ]);
  return {
    p: platform,
    unique_id: uniqueId(id, key),
    default_entity_id: entityId(id, platform, key),
    name,
    ...Object.fromEntries(absolute),
    ...(isGuarded(entity) && GUARD),
  };
}

/** Components that were `known` and are gone are sent with their platform alone, which removes them. */
export function discoveryOf(device: Device, known: Platforms = {}): Discovery {
  const { id, name, version, simulated } = device;
  const entities = entitiesOf(device);
  return {
    dev: {
      identifiers: [`kettled.${id}`],
      name,
      manufacturer: 'kettled',
      model: simulated ? 'Simulated kettle' : 'Brewing controller',
      sw_version: version,
    },
    o: { name: 'kettled', sw_version: version },
    availability_topic: `kettled/${id}/availability`,
    cmps: {
      ...Object.fromEntries(Object.entries(known).map(([key, p]) => [key, { p }])),
      ...Object.fromEntries(entities.map((entity) => [entity.key, component(id, entity)])),
    },
  };
}
