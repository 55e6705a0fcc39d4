// What the simulated brewer sees to do.
import { NO_BREW } from '../../drivers/simulator/scene.js';
import type { Amounts, Pour, Scene } from '../../drivers/simulator/scene.js';
import type { Schedule } from '../api/types.js';
import type { Runner } from '../core/brew/runner.js';
import type { Controller } from '../core/controller.js';
import { demandOf } from '../core/rig/plan.js';

function amountsOf({ water, grain }: Schedule): Amounts {
  const grams = grain?.reduce((sum, each) => sum + (each.grams ?? 0), 0);
  return { mashLitres: water?.mashLitres, boilLitres: water?.preBoilLitres, grainKg: grams ? grams / 1000 : undefined };
}

const poursOf = ({ progress, steps }: Runner): Pour[] =>
  progress.poured.map((key) => {
    const rest = steps.find((step) => step.key === key)?.rest;
    return rest?.infusion ?? { upTo: rest?.temperature ?? 0 };
  });

export function sceneOf({ brew, plan, rig }: Controller): Scene {
  if (!brew) return { ...NO_BREW, inKettle: demandOf(plan, rig.boil).kind !== 'off' };
  const { runner, progress } = brew;
  const { kind, heat } = runner.step;
  return {
    brewId: progress.id,
    amounts: amountsOf(progress.schedule),
    maltIn: kind.holds === 'malt',
    pours: poursOf(runner),
    inKettle: kind.part !== 'preMash' && kind.part !== 'mash',
    boiling: heat === 'boil' && runner.phase === 'timing',
    // Wort for souring is cooled with no prompt and no valve.
    chilling: plan.chiller || (runner.cooling && kind.sealed === true && !runner.halted),
  };
}
