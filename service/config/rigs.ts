// What each rig needs to be wired, worked out from its description.
import { HEATERS, RIGS } from '../api/types.js';
import type { Heater, RigName } from '../api/types.js';
import { heatersOf, vesselNamed } from '../core/rig/description.js';
import { describeRig } from '../core/rig/rigs.js';
import type { Problem } from './problems.js';
import type { ConfigFile } from './schema.js';

/** Each follows "a real", "a simulated" or "this". */
export const RIG_WORDS: Record<RigName, string> = {
  kettle: 'kettle',
  'all-in-one': 'all-in-one',
  rims: 'RIMS',
  herms: 'HERMS',
};

/** A probe that a rig cannot do without. Any one of `names` will do. */
export interface ProbeNeed {
  names: string[];
  /** Follows "a probe". */
  where: string;
}

/** The probes besides the boil kettle's. */
export function probeNeeds(rig: RigName): ProbeNeed[] {
  const description = describeRig(rig);
  const { vessel, wortProbe, grainProbe, ownTun } = description.mash;
  if (!ownTun) return grainProbe === null ? [] : [{ names: [grainProbe], where: 'in the grain' }];
  const { name, probe, words, needsFlow } = vesselNamed(description, vessel);
  const own = {
    names: ['name' in probe ? probe.name : name],
    where: `${needsFlow ? 'at' : 'in'} the ${words.contents}`,
  };
  const inWort = [wortProbe, grainProbe].filter((each) => each !== null);
  return wortProbe === null ? [own] : [own, { names: inWort, where: 'after the coil or in the grain' }];
}

/** The names that never stand for the kettle's probe. A plain kettle's only probe may well be called mash. */
export const otherProbes = (rig: RigName): string[] => (rig === 'kettle' ? ['sparge'] : ['sparge', 'outlet', 'mash']);

const hasHeater = (rig: RigName, heater: Heater): boolean => heatersOf(describeRig(rig)).includes(heater);

/** Probes that are missing are not found here, as those on a 1-Wire bus may be named while kettled runs. */
export function findMisfits({ rig, outputs, probes }: Pick<ConfigFile, 'rig' | 'outputs' | 'probes'>): Problem[] {
  const description = describeRig(rig);
  const { vessel, ownTun } = description.mash;
  const { heaters, words } = vesselNamed(description, vessel);
  const problems: Problem[] = [];
  const need = (output: keyof typeof outputs, why: string, gpio: number): void => {
    if (outputs[output]) return;
    const fix = `say where it is, such as "${output}: { gpio: ${gpio} }" under "outputs:", or change "rig"`;
    problems.push({ key: 'rig', text: `outputs.${output} is missing, and a ${RIG_WORDS[rig]} ${why}: ${fix}.` });
  };
  if (ownTun) {
    for (const heater of heaters) need(heater, `warms its mash with the ${words.heater}`, 24);
    need('pump', 'brings heat to the grain only by pumping', 27);
  }
  for (const heater of HEATERS.filter((each) => outputs[each] && !hasHeater(rig, each))) {
    const fix = `say "rig: ${RIGS.find((other) => hasHeater(other, heater))}", or remove it`;
    problems.push({ key: `outputs.${heater}`, text: `outputs.${heater} has no place on the rig ${rig}: ${fix}.` });
  }
  for (const name of rig === 'kettle' ? [] : Object.keys(probes)) {
    const lower = name.toLowerCase();
    if (name !== lower && otherProbes(rig).includes(lower))
      problems.push({ key: `probes.${name}`, text: `this ${RIG_WORDS[rig]} would not find ${name}: write ${lower}.` });
  }
  return problems;
}
