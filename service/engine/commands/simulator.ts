import * as z from 'zod';
import { FAULTS } from '../../../drivers/simulator/simulator.js';
import type { Simulator } from '../../../drivers/simulator/simulator.js';
import { command } from '../../api/command.js';
import type { Command } from '../../api/command.js';
import { Refusal, quote } from '../../api/errors.js';
import type { StepResult } from '../../api/types.js';
import { secondsOnBetween } from '../../core/control/switching.js';
import { choiceValue, numberValue, temperatureValue, textValue } from '../../core/units/values.js';
import type { Engine } from '../engine.js';

const LONGEST_STEP_SECONDS = 86_400;
// Far wider than any probe, because bad readings are for the safety checks to refuse.
const rawReading = temperatureValue(-1e9, 1e9).nullable();

function requireOneOf(names: readonly string[], name: string, refusal: string): void {
  if (names.includes(name)) return;
  throw new Refusal('invalid', `${refusal} ${quote(name)} on this rig. Use one of ${names.join(', ')}.`);
}

export function simulatorCommands(engine: Engine): Command[] {
  const simulator = (): Simulator => {
    if (!engine.loop.simulator)
      throw new Refusal('forbidden', 'This is a real kettle. The sim commands need kettled run --simulate.');
    return engine.loop.simulator;
  };
  return [
    command({
      name: 'sim/step',
      description:
        'With `--speed 0`, moves the clock on by up to a day. `probes` gives raw readings in place of the built-in ones.',
      payload: '{"seconds", "probes"?}',
      bare: 'seconds',
      input: z.strictObject({
        seconds: numberValue(0, LONGEST_STEP_SECONDS),
        probes: z
          .record(z.string(), rawReading, { error: 'must hold readings by name, such as {"kettle":65}' })
          .default({}),
      }),
      run({ seconds, probes }): StepResult {
        const rig = simulator();
        for (const name of Object.keys(probes)) requireOneOf(rig.probeNames(), name, 'probes has no field');
        if (engine.loop.speed !== 0)
          throw new Refusal('wrong-state', 'The clock runs by itself. Start kettled with --speed 0 to step it.');
        const { onMs } = engine.controller.board;
        const before = { ...onMs };
        rig.outsideReadings = probes;
        engine.loop.simulate(rig, Math.round(seconds * 1000));
        return { onSeconds: secondsOnBetween(before, onMs), state: engine.state() };
      },
    }),
    command({
      name: 'sim/fault',
      description: `Breaks the simulated probe or vessel that \`probe\` names (by default \`kettle\`): ${FAULTS.map((fault) => `\`${fault}\``).join(', ')}.`,
      payload: '{"fault", "probe"?}',
      bare: 'fault',
      input: z.strictObject({ fault: choiceValue(FAULTS), probe: textValue(32).default('kettle') }),
      run({ fault, probe }) {
        const rig = simulator();
        requireOneOf(rig.partNames(), probe, 'There is no probe or vessel');
        const { grainProbe, ownTun } = rig.description.mash;
        if (fault === 'flow-blocked' && grainProbe === null && !ownTun)
          throw new Refusal('invalid', 'This rig heats its mash with no flow. Start kettled with another --rig.');
        rig.inject(fault, probe);
      },
    }),
  ];
}
