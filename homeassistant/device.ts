import type { Service } from '../service/engine/service.js';
import { ALARM_IDS } from '../service/api/types.js';
import type { AlarmId } from '../service/api/types.js';
import type { Config } from '../service/config/schema.js';
import type { Device } from './discovery.js';
import { LOGS_TOPIC } from './names.js';

function alarmsOf({ simulate, inputs }: Config): AlarmId[] {
  if (simulate) return [...ALARM_IDS];
  const needs: Partial<Record<AlarmId, boolean>> = { 'low-water': !!inputs.float, 'stop-button': !!inputs.stop };
  return ALARM_IDS.filter((id) => needs[id] ?? true);
}

/** The running kettle, as far as Home Assistant is concerned. */
export function deviceOf(service: Service): Device {
  const recipes = service.retained('recipes');
  return {
    ...service.info(),
    name: service.config.name,
    alarms: alarmsOf(service.config),
    recipes: Array.isArray(recipes) ? recipes.map(String) : [],
    logs: (service.retained(LOGS_TOPIC) as { logs: string[] } | undefined)?.logs ?? [],
    steps: service.plan().steps,
    schedule: service.schedule(),
    settings: service.settings(),
  };
}
