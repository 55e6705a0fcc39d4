import type { State } from '../../api/types.js';
import type { Brew } from './brew.js';
import type { Step } from './steps.js';

/** How long the kettle takes from one temperature to another. */
export interface Pace {
  secondsToHeat(from: number, to: number): number;
  secondsToCool(from: number, to: number): number;
}

function waitFor(step: Step, from: number, target: number, pace: Pace): number {
  if (step.until === 'fallen') return pace.secondsToCool(Math.max(from, target), target);
  return from < target ? pace.secondsToHeat(from, target) : 0;
}

/** Walks the steps that remain. The time that prompts wait for an answer is left out. */
export function estimateBrew({ runner, progress }: Brew, pace: Pace): Omit<State['estimate'], 'litres'> {
  let temperature = runner.reading;
  if (temperature === null) return { targetSeconds: null, promptSeconds: null, endSeconds: null };
  let targetSeconds: number | null = null;
  let promptSeconds = runner.prompt ? 0 : null;
  let total = 0;
  for (const step of runner.steps.slice(runner.index)) {
    const current = step === runner.step;
    const needless = step.stage === 'chill' && temperature <= Number(step.target);
    if (!current && (!step.enabled || needless)) continue;
    if (!current && step.prompt) promptSeconds ??= Math.round(total);
    const target =
      step.heat === 'boil' && (!current || runner.boils) ? runner.boilsAt : current ? runner.target : step.target;
    const waits = current
      ? progress.timer === 'reheating' || (progress.timer === 'waiting' && step.until !== null)
      : step.until !== null;
    if (waits) {
      const settleSeconds = (step.settleMs - (current ? progress.settledMs : 0)) / 1000;
      const seconds = Math.max(settleSeconds, waitFor(step, temperature, Number(target), pace));
      if (current) targetSeconds = Math.round(seconds);
      total += seconds;
    }
    if (target !== null && (waits || step.heat !== 'off'))
      temperature = step.stage === 'hop-stand' ? Math.max(temperature, target) : target;
    total += Math.max(0, (step.timerMs ?? 0) - (current ? progress.elapsedMs : 0)) / 1000;
  }
  return {
    targetSeconds,
    promptSeconds,
    endSeconds: Math.round(total),
  };
}
