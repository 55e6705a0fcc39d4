import { z } from 'zod';
import { FAULTS } from '../../../drivers/simulator/simulator.js';
import type { Simulator } from '../../../drivers/simulator/simulator.js';
import { command } from '../../api/command.js';
import type { Command } from '../../api/command.js';
import { Refusal } from '../../api/errors.js';
import type { StepResult } from '../../api/types.js';
import { secondsOnBetween } from '../../core/control/switching.js';
import { choiceValue, numberValue, temperatureValue } from '../../core/units/values.js';
import type { Engine } from '../engine.js';

const LONGEST_STEP_SECONDS = 86_400;
// Far wider than any probe, because bad readings are for the safety checks to refuse.
const rawReading = temperatureValue(-1e9, 1e9).nullable().optional();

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
          .strictObject({ kettle: rawReading, sparge: rawReading, mash: rawReading, outlet: rawReading })
          .default({}),
      }),
      run({ seconds, probes }): StepResult {
        const rig = simulator();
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
      description: `Breaks the simulated \`kettle\` (the default) or \`sparge\` vessel: ${FAULTS.map((fault) => `\`${fault}\``).join(', ')}.`,
      payload: '{"fault", "probe"?}',
      bare: 'fault',
      input: z.strictObject({ fault: choiceValue(FAULTS), probe: choiceValue(['kettle', 'sparge']).default('kettle') }),
      run: ({ fault, probe }) => simulator().inject(fault, probe),
    }),
  ];
}
