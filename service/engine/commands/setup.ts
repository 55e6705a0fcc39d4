// The settings and the schedule.
import { z } from 'zod';
import { command } from '../../api/command.js';
import type { Command } from '../../api/command.js';
import { Refusal, quote } from '../../api/errors.js';
import type { Schedule } from '../../api/types.js';
import { parseSchedule } from '../../core/brew/schedule.js';
import { readScheduleText } from '../../text/schedule-text.js';
import { isObject } from '../../core/units/plain.js';
import type { Engine } from '../engine.js';
import { NO_INPUT } from './shared.js';

/** A copy of the schedule with one of its values changed. */
function edit(schedule: Schedule, path: string, value: string): Schedule {
  const copy = structuredClone(schedule);
  const names = path.split('.');
  const last = names.pop() as string;
  const child = (node: unknown, name: string): unknown =>
    typeof node === 'object' && node !== null && Object.prototype.propertyIsEnumerable.call(node, name)
      ? (node as Record<string, unknown>)[name]
      : undefined;
  const parent = names.reduce(child, copy);
  if (!isObject(parent) || !['number', 'string'].includes(typeof child(parent, last))) {
    throw new Refusal(
      'not-found',
      `The schedule has no value at ${quote(path)}. Paths are like rests.0.temperature or boil.minutes.`,
    );
  }
  parent[last] = value;
  return parseSchedule(copy);
}

export function setupCommands(engine: Engine): Command[] {
  const changeSettings = (patch: Record<string, unknown>): unknown => {
    engine.changeSettings(patch);
    return engine.settings();
  };
  const loaded = (): Schedule => {
    const schedule = engine.schedule();
    if (!schedule) throw new Refusal('not-found', 'No schedule is loaded. Send recipe/load or schedule/set first.');
    return schedule;
  };
  const load = (schedule: Schedule): Schedule => {
    engine.loadSchedule(schedule);
    return schedule;
  };
  return [
    command({
      name: 'settings/get',
      description: 'Replies with the settings.',
      input: NO_INPUT,
      run: () => engine.settings(),
    }),
    command({
      name: 'settings/set',
      description: 'Changes settings, all or nothing. `settings/set/boil.power` takes one as a bare value.',
      payload: '{"boil":{"power":80}}',
      input: z.custom<Record<string, unknown>>(isObject),
      run: changeSettings,
      runAt: (path, value) => changeSettings({ [path]: value }),
    }),
    command({ name: 'schedule/get', description: 'Replies with the loaded schedule.', input: NO_INPUT, run: loaded }),
    command({
      name: 'schedule/set',
      description:
        'Loads a schedule, in JSON or YAML. `schedule/set/rests.0.minutes` changes one value of the loaded one.',
      payload: 'a schedule',
      input: z.unknown(),
      decode: readScheduleText,
      run: (input) => load(parseSchedule(input)),
      runAt: (path, value) => load(edit(loaded(), path, value)),
    }),
  ];
}
