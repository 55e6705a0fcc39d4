import { readFileSync } from 'node:fs';

/** Each blueprint's file, by the kind of thing that it makes. */
export const BLUEPRINTS = { automation: 'kettled-notifications.yaml', script: 'kettled-paste-recipe.yaml' } as const;
export type BlueprintKind = keyof typeof BLUEPRINTS;

// The path is relative to the compiled file in dist/.
export const blueprintText = (kind: BlueprintKind): string =>
  readFileSync(new URL(`../../../examples/home-assistant/${BLUEPRINTS[kind]}`, import.meta.url), 'utf8');

/** Where it is kept, under Home Assistant's `blueprints/<kind>/`. */
export const blueprintPath = (kind: BlueprintKind): string => `kettled/${BLUEPRINTS[kind]}`;
