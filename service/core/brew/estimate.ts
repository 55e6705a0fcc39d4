import type { State } from '../../api/types.js';
import type { Brew } from './brew.js';
import type { Step } from './steps.js';

/** How long the rig takes from one temperature to another, in a step or as it is heated now. */
export interface Pace {
  secondsToHeat(from: number, to: number, step?: Step): number;
  secondsToCool(from: number, to: number): number;
}

function waitFor(step: Step, from: number, target: number, pace: Pace): number {
  if (step.kind.until === 'fallen') return pace.secondsToCool(Math.max(from, target), target);
  return from < target ? pace.secondsToHeat(from, target, step) : 0;
}

/** Walks the steps that remain. The time that prompts wait for an answer is left out. */
export function estimateBrew({ runner, progress }: Brew, pace: Pace): Omit<State['estimate'], 'litres'> {
  let temperature = runner.reading;
  if (temperature === null) return { targetSeconds: null, promptSeconds: null, endSeconds: null };
  let targetSeconds: number | null = null;
  let promptSeconds = runner.prompt ? 0 : null;
  let total = 0;
  for (const step of [runner.step, ...runner.ahead()]) {
    const current = step === runner.step;
    const needless = step.kind.endsUnasked && temperature <= Number(step.target);
    if (!current && (!step.enabled || needless)) continue;
    if (!current && step.prompt && !step.kind.asksOnArrival) promptSeconds ??= Math.round(total);
    const target =
      step.heat === 'boil' && (!current || runner.boils) ? runner.boilsAt : current ? runner.target : step.target;
    const toCome = !current || runner.phase === 'asking' || runner.phase === 'waiting';
    const waits = toCome
      ? step.kind.until !== undefined || (step.heat === 'boil' && temperature < runner.boilsAt)
      : runner.phase === 'reheating';
    if (waits) {
      const settleSeconds = toCome ? (step.settleMs - (current ? progress.waitedMs : 0)) / 1000 : 0;
      const seconds = Math.max(settleSeconds, waitFor(step, temperature, Number(target), pace));
      if (current) targetSeconds = Math.round(seconds);
      total += seconds;
    }
    if (toCome && step.kind.asksOnArrival) promptSeconds ??= Math.round(total);
    if (target !== null && (waits || step.heat !== 'off'))
      temperature = step.kind.part === 'cool' && step.heat === 'hold' ? Math.max(temperature, target) : target;
    total += Math.max(0, (step.timerMs ?? 0) - (current ? progress.elapsedMs : 0)) / 1000;
  }
  return {
    targetSeconds,
    promptSeconds,
    endSeconds: Math.round(total),
  };
}
