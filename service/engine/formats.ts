// The controller's own stored files. Backup and restore check files with these too.
import * as z from 'zod';
import { progressSchema } from '../core/brew/progress.js';
import { scheduleSchema } from '../core/brew/schedule.js';
import { isObject } from '../core/units/plain.js';
import type { Format } from '../store/store.js';
import { sessionFrom1 } from './migrations.js';

function format<Value>(
  version: number,
  schema: z.ZodType<Value>,
  migrations?: Format<Value>['migrations'],
): Format<Value> {
  return { version, migrations, parse: (data) => schema.parse(data) };
}

/** Version 0.1.0 left every rise to the element, and a rig that was set up under it goes on doing so. */
export const FIRST_RELEASE_SETTINGS = { 'recipe.infusions': 'heat' };

/** `settings`: only what the brewer has set, by path. */
export const SETTINGS_FORMAT = format(
  2,
  z.record(z.string(), z.union([z.string(), z.number(), z.boolean(), z.null()])),
  { 1: (old) => (isObject(old) ? { ...FIRST_RELEASE_SETTINGS, ...old } : old) },
);

const loadedSchema = z.object({ schedule: scheduleSchema, source: z.unknown().optional() });
export type LoadedSchedule = z.output<typeof loadedSchema>;

/** `schedule`: the loaded schedule, and the recipe that it came from. */
export const SCHEDULE_FORMAT = format(2, loadedSchema, { 1: (loaded) => loaded });

const sessionSchema = z.object({
  brew: progressSchema.nullable(),
  savedAtMs: z.number(),
  timeKnown: z.boolean(),
  safety: z.unknown().optional(),
  heating: z.record(z.string(), z.unknown()),
  lastBoiledAt: z.number().nullable().optional(),
  simulator: z.unknown().optional(),
});
export type StoredSession = z.output<typeof sessionSchema>;

/** `session`: the brew in progress, latched alarms and what is known of the kettle. One file, so one write. */
export const SESSION_FORMAT = format(2, sessionSchema, { 1: sessionFrom1 });
