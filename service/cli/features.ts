import { homeAssistantFeature } from '../../homeassistant/feature.js';
import type { Feature } from '../engine/service.js';
import { backupFeature } from '../features/backup/feature.js';
import { calculatorsFeature } from '../features/calculators/feature.js';
import { controllerCommands } from '../engine/commands/index.js';
import type { Engine } from '../engine/engine.js';
import { logbookFeature } from '../features/logbook/feature.js';
import { panelFeature } from '../features/panel/feature.js';
import { recipesFeature } from '../features/recipes/feature.js';
import { livenessFeature } from '../system/liveness.js';

/** The whole product. Home Assistant comes last, because it describes the rest. */
export function createFeatures(engine: Engine): Feature[] {
  const built = [
    recipesFeature,
    calculatorsFeature,
    logbookFeature,
    backupFeature,
    panelFeature,
    livenessFeature,
    homeAssistantFeature,
  ];
  return [{ commands: controllerCommands(engine) }, ...built.map((create) => create(engine))];
}

export async function startFeatures(engine: Engine, features: Feature[]): Promise<void> {
  engine.table.add(features.flatMap(({ commands = [] }) => commands));
  engine.start();
  for (const feature of features) await feature.start?.();
}
