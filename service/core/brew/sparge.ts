// The brewer's say over the sparge heater during a brew.
import { Refusal } from '../../api/errors.js';
import type { Runner } from './runner.js';

export function switchSparge(runner: Runner, on: boolean): void {
  const { step, progress, ledger, world } = runner;
  if (step.focus.vessel === world.rig.sparge && runner.ahead().some(({ kindName }) => kindName === 'malt-out')) {
    if (step.kind.heatsSparge) return on ? undefined : runner.next();
    throw new Refusal(
      'wrong-state',
      "The tank's heater is what warms the mash. To switch it off, pause or stop the brew.",
    );
  }
  if (!on) {
    const wasAsking = progress.spargeHeat === 'asking';
    // Off stays off, so it is noted even where the heater has not come on yet.
    if (progress.spargeHeat !== 'planned' || progress.spargeWater !== false) ledger.change({ spargeHeat: 'off' });
    return wasAsking ? runner.announcePrompt() : undefined;
  }
  if (step.kind.part === 'preMash' && step.mustAnswer)
    throw new Refusal('wrong-state', 'Answer the questions about water first.');
  if (progress.spargeHeat === 'on' || progress.spargeHeat === 'asking') return;
  if (progress.spargeWater) return ledger.change({ spargeHeat: step.sparge ? 'planned' : 'on' });
  ledger.change({ spargeHeat: 'asking' });
  runner.announcePrompt();
}

/** The answer to the prompt that `switchSparge` opened. The step's own prompt, if any, comes back. */
export function answerSparge(runner: Runner, yes: boolean): void {
  runner.ledger.change({ spargeHeat: yes ? 'on' : 'off', spargeWater: yes && !runner.maltIsOut });
  runner.recompile();
  runner.announcePrompt();
}
