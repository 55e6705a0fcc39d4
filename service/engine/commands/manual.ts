import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { command } from '../../api/command.js';
import type { Command } from '../../api/command.js';
import { Refusal } from '../../api/errors.js';
import { HEATERS } from '../../api/types.js';
import type { Heater, ManualState } from '../../api/types.js';
import { LOWEST_BOIL } from '../../core/brew/arrival.js';
import { Manual, vesselFor } from '../../core/brew/manual.js';
import { SCHEDULE_LIMITS, targetValue } from '../../core/brew/schedule.js';
import { vesselNamed } from '../../core/rig/description.js';
import { formatTemperature } from '../../core/units/temperature.js';
import { choiceValue, numberValue, switchValue } from '../../core/units/values.js';
import type { Engine } from '../engine.js';
import { Tuning } from '../../core/tuning.js';
import { NO_INPUT, requireFitted, requireIdle } from './shared.js';

const countdown = numberValue(0, SCHEDULE_LIMITS.minutes).nullable();
const offUnlessTrue = switchValue.default(false);

const plainHeater = ({ controller }: Engine, target: number): Heater =>
  vesselFor(controller.rig, target).heaters[0] as Heater;

function startManual(engine: Engine, target: number, switches: ManualState): Manual {
  const { controller } = engine;
  const running = controller.activity instanceof Manual ? controller.activity : null;
  if (!running) requireIdle(engine);
  for (const output of [...HEATERS, 'pump' as const]) if (switches[output]) requireFitted(engine, output);
  if (running) {
    running.restart(target, switches);
    return running;
  }
  const manual = (controller.activity = new Manual(randomUUID(), target, switches, controller));
  controller.forgetVolumes();
  return manual;
}

function startAutotune(engine: Engine, input: { target?: number; pump?: boolean }): void {
  const { controller } = engine;
  const running = controller.activity instanceof Manual ? controller.activity : null;
  if (!running) requireIdle(engine);
  const target = input.target ?? running?.target;
  if (target === undefined)
    throw new Refusal(
      'invalid',
      'autotune/start needs a target outside manual mode. Send your usual mash temperature.',
    );
  const { boil, display } = engine.settings();
  const hottest = Math.min(LOWEST_BOIL, boil.temperature) - 3;
  if (target > hottest)
    throw new Refusal(
      'invalid',
      `Autotune cannot work near the boil. Choose a target up to ${formatTemperature(hottest, display.unit)}.`,
    );
  const [alarm] = controller.safety.alarms;
  if (alarm)
    throw new Refusal(
      'wrong-state',
      `Autotune cannot run during an alarm (${alarm.id}). Put its cause right and send alarm/clear.`,
    );
  if (input.pump) requireFitted(engine, 'pump');
  const manual =
    running ??
    startManual(engine, target, {
      primary: false,
      secondary: false,
      sparge: false,
      pump: false,
      pumpRests: false,
      minutes: null,
    });
  manual.setTarget(target);
  manual.setPump(input.pump ?? manual.switches.pump);
  controller.activity = new Tuning(
    manual,
    controller.usableElements(vesselNamed(controller.rig, controller.rig.boil), manual.elements),
  );
  controller.emit({ type: 'stage', stage: 'autotune', text: 'Autotune.' });
}

export function manualCommands(engine: Engine): Command[] {
  const manual = (): Manual => {
    const { activity } = engine.controller;
    if (activity instanceof Manual) return activity;
    throw new Refusal(
      'wrong-state',
      `That is for manual mode, and kettled is at ${engine.phase().stage}. Send manual/start first.`,
    );
  };
  return [
    command({
      name: 'manual/start',
      description:
        'Starts manual mode. `heat` is the primary element. Each switch is off unless true; `minutes` sets a countdown.',
      payload: '{"target", "heat"?, "secondary"?, "sparge"?, "pump"?, "minutes"?}',
      bare: 'target',
      input: z.strictObject({
        target: targetValue,
        heat: offUnlessTrue,
        secondary: offUnlessTrue,
        primary: offUnlessTrue,
        sparge: offUnlessTrue,
        tube: offUnlessTrue,
        pump: offUnlessTrue,
        minutes: countdown.default(null),
      }),
      run({ target, heat, tube, minutes, ...others }) {
        const switches: ManualState = { ...others, pumpRests: false, minutes: minutes || null };
        if (tube || engine.rig.fittings.tube) switches.tube = tube;
        if (heat) switches[plainHeater(engine, target)] = true;
        startManual(engine, target, switches);
        engine.controller.emit({ type: 'stage', stage: 'manual', text: 'Manual mode.' });
      },
    }),
    command({
      name: 'heater/set',
      description: 'In manual mode, switches `primary` (the default), `secondary` or `sparge`.',
      payload: '{"heater"?, "on"}',
      bare: 'on',
      input: z.strictObject({ heater: choiceValue(HEATERS).optional(), on: switchValue }),
      run({ heater: named, on }) {
        const { target } = manual();
        const heater = named ?? plainHeater(engine, target);
        requireFitted(engine, heater);
        manual().setSwitch(heater, on);
      },
    }),
    command({
      name: 'pump/rests',
      description: 'In manual mode, lets the pump rest by `pump.cycle` and `pump.rest` once at the target.',
      payload: '{"on"}',
      bare: 'on',
      input: z.strictObject({ on: switchValue }),
      run: ({ on }) => manual().setSwitch('pumpRests', on),
    }),
    command({
      name: 'timer/set',
      description: "Sets manual mode's countdown, which starts at the target. 0 or null leaves a stopwatch.",
      payload: '{"minutes"}',
      bare: 'minutes',
      input: z.strictObject({ minutes: countdown }),
      run: ({ minutes }) => manual().setCountdown(minutes || null),
    }),
    command({
      name: 'autotune/start',
      description:
        'Finds PID gains for the elements in use, stores them and returns to manual mode. In manual mode it needs no payload.',
      payload: '{"target"?, "pump"?}',
      bare: 'target',
      input: z.strictObject({ target: targetValue.optional(), pump: switchValue.optional() }),
      run: (input) => startAutotune(engine, input),
    }),
    command({
      name: 'autotune/stop',
      description: 'Returns to manual mode and keeps the old gains.',
      input: NO_INPUT,
      run() {
        const { controller } = engine;
        if (!(controller.activity instanceof Tuning)) throw new Refusal('wrong-state', 'No autotune is running.');
        controller.activity = controller.activity.manual;
        controller.emit({
          type: 'autotune',
          result: 'stopped',
          text: 'Autotune was stopped, and the old gains are kept.',
        });
        controller.emit({ type: 'stage', stage: 'manual', text: 'Manual mode.' });
      },
    }),
  ];
}
