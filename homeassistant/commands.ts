// An entity sends one value to one topic. These commands turn that into the public ones, where it takes more.
import { z } from 'zod';
import { command } from '../service/api/command.js';
import type { Command } from '../service/api/command.js';
import { Refusal } from '../service/api/errors.js';
import type { Service } from '../service/engine/service.js';
import { SCHEDULE_LIMITS } from '../service/core/brew/schedule.js';
import { LONGEST_DELAY_MINUTES, targetValue } from '../service/core/brew/schedule.js';
import { choiceValue, numberValue } from '../service/core/units/values.js';
import type { Choices } from './memory.js';
import { thermostatIsOn } from './view.js';

export const CLOCK_TIME = /^([01]?[0-9]|2[0-3]):[0-5][0-9]$/;

export interface Chooser {
  choices(): Choices;
  choose(choices: Partial<Choices>): void;
}

async function run(service: Service, name: string, payload: object = {}): Promise<unknown> {
  const reply = await service.run(name, payload);
  if (reply.status === 'error') throw new Refusal(reply.code, reply.error);
  return reply.data;
}

async function switchOn(service: Service, chooser: Chooser): Promise<unknown> {
  const state = service.state();
  if (thermostatIsOn(state)) return null;
  if (state.manual) return run(service, 'heater/set', { heater: 'primary', on: true });
  if (state.mode === 'idle') return run(service, 'manual/start', { target: chooser.choices().target, heat: true });
  throw new Refusal('wrong-state', 'A brew is stopped: resume it or discard it first.');
}

function thermostatCommands(service: Service, chooser: Chooser): Command[] {
  return [
    command({
      name: 'thermostat/mode',
      description:
        "`heat` starts manual heat to the thermostat's target. `off` is `stop`. " +
        '`on`, which is sent when a whole room is turned on, never starts heat.',
      payload: '{"mode"}',
      input: z.strictObject({ mode: choiceValue(['off', 'heat', 'on']) }),
      bare: 'mode',
      run({ mode }) {
        if (mode === 'off') return service.phase().mode === 'idle' ? null : run(service, 'stop');
        if (mode === 'heat') return switchOn(service, chooser);
        if (thermostatIsOn(service.state())) return null;
        throw new Refusal('forbidden', 'Turning on does not start a kettle: set the thermostat to Heat instead.');
      },
    }),
    command({
      name: 'thermostat/target',
      description: 'Like `target/set`. When idle it keeps the target for manual mode, and starts nothing.',
      payload: '{"temperature"}',
      input: z.strictObject({ temperature: targetValue }),
      bare: 'temperature',
      run({ temperature }) {
        if (service.phase().mode !== 'idle') return run(service, 'target/set', { temperature });
        chooser.choose({ target: temperature });
        return null;
      },
    }),
  ];
}

function setRestCount(service: Service, count: number): Promise<unknown> {
  const schedule = service.schedule();
  if (!schedule) throw new Refusal('wrong-state', 'No schedule is loaded: choose a recipe first.');
  const added = { temperature: schedule.rests.at(-1)?.temperature ?? 66, minutes: 15 };
  const rests = Array.from({ length: count }, (_, index) => schedule.rests[index] ?? added);
  return run(service, 'schedule/set', { ...schedule, rests });
}

export function homeAssistantCommands(service: Service, chooser: Chooser): Command[] {
  const clockTime = { error: 'must be a time of day such as 07:00' };
  return [
    ...thermostatCommands(service, chooser),
    command({
      name: 'homeassistant/choose',
      description: 'Keeps a delay, or a time of day, for `homeassistant/start`. It starts nothing.',
      payload: '{"delayMinutes"?, "readyAt"?}',
      input: z.strictObject({
        delayMinutes: numberValue(1, LONGEST_DELAY_MINUTES).exactOptional(),
        readyAt: z.string(clockTime).regex(CLOCK_TIME, clockTime).exactOptional(),
      }),
      run(choices) {
        chooser.choose(choices);
        return chooser.choices();
      },
    }),
    command({
      name: 'homeassistant/start',
      description:
        "Starts the brew with the kept delay (`delayed`) or time (`timed`); or, at the thermostat's target, `manual` mode with everything off or `autotune`.",
      payload: '{"what"}',
      input: z.strictObject({ what: choiceValue(['delayed', 'timed', 'manual', 'autotune']) }),
      bare: 'what',
      run({ what }) {
        const { target, delayMinutes, readyAt } = chooser.choices();
        if (what === 'autotune') return run(service, 'autotune/start', { target });
        // Sent again, manual/start would switch off what the brewer has switched on.
        if (what === 'manual')
          return service.phase().mode === 'manual' ? null : run(service, 'manual/start', { target });
        return run(service, 'brew/start', what === 'delayed' ? { delayMinutes } : { readyAt });
      },
    }),
    command({
      name: 'homeassistant/rests',
      description: 'Sets how many rests the schedule has, by dropping the last ones or adding some of 15 minutes.',
      payload: '{"count"}',
      input: z.strictObject({ count: numberValue(0, SCHEDULE_LIMITS.rests, true) }),
      bare: 'count',
      run: ({ count }) => setRestCount(service, count),
    }),
  ];
}
