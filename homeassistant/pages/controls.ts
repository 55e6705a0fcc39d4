// An entity sends one value to one topic. These commands turn that into the public ones, where it takes more.
import * as z from 'zod';
import { command } from '../../service/api/command.js';
import type { Command } from '../../service/api/command.js';
import { Refusal, check } from '../../service/api/errors.js';
import { LONGEST_DELAY_MINUTES, targetValue } from '../../service/core/brew/schedule.js';
import { choiceValue, numberValue, switchValue } from '../../service/core/units/values.js';
import type { Service } from '../../service/engine/service.js';
import { CLOCK_TIME } from '../entities/controls.js';
import type { Choices } from '../memory.js';
import { thermostatIsOn } from '../view.js';
import { run } from './page.js';
import type { Context, Page } from './page.js';

interface Chooser {
  choices(): Choices;
  choose(choices: Partial<Choices>): void;
}

async function switchOn(service: Service, chooser: Chooser): Promise<unknown> {
  const state = service.state();
  if (thermostatIsOn(state)) return null;
  if (state.manual) return run(service, 'heater/set', { on: true });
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

function startCommands(service: Service, chooser: Chooser): Command[] {
  const clockTime = { error: 'must be a time of day such as 07:00' };
  return [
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
  ];
}

/** Only `manual/start` takes `thenOff`, so manual mode is started again as it stands. */
async function setThenOff(service: Service, thenOff: boolean): Promise<void> {
  const { manual, target } = service.state();
  if (!manual) throw new Refusal('wrong-state', 'That is for manual mode, which is not on. Switch it on first.');
  const { pumpRests, ...switches } = manual;
  if (thenOff === (manual.thenOff ?? false)) return;
  await run(service, 'manual/start', { ...switches, target, thenOff });
  if (pumpRests) await run(service, 'pump/rests', { on: true });
}

export function controlsPage({ service, memory }: Context, show: () => void): Page {
  const chooser: Chooser = {
    choices: () => memory().choices,
    choose(choices) {
      memory().choose(choices);
      show();
    },
  };
  return {
    commands: [...thermostatCommands(service, chooser), ...startCommands(service, chooser)],
    entries: { manual_then_off: (text) => setThenOff(service, check(switchValue, text, 'the switch')) },
  };
}
