// What an activity wants of a rig at one moment.
import type { Vessel } from '../../api/types.js';
import type { Elements, ProbeRole, Settings } from '../settings/schema.js';
import type { RigDescription } from './description.js';

/** The heat wanted in one vessel. Where it is not held, `target` is what the brewer is shown and the checks expect. */
export type Demand =
  | { kind: 'off'; target: number | null }
  /** `gently` is with no more than holding power. */
  | { kind: 'hold'; target: number; gently?: true }
  /** All the power there is, until it boils. */
  | { kind: 'ramp'; target: number | null }
  | { kind: 'power'; target: number | null; share: number; boiling: boolean };

/** Whose temperature an activity goes by. */
export interface Focus {
  vessel: Vessel;
  role: ProbeRole;
  /** The target is for the far end of the mash path, not for the vessel itself. */
  viaPath: boolean;
}

export interface Plan {
  focus: Focus;
  /** Has every vessel of the rig. */
  demands: Readonly<Record<string, Demand>>;
  elements: Elements;
  pump: boolean;
  pumpRequired: boolean;
  /** The clock that pump rests follow; null where there are none. */
  pumpRestMs: number | null;
  /** The most of its full power that the focus may get, from 0 to 1. */
  mostPower: number;
  /** Whether there is malt in the mash path. It is `going-in` while the brewer is asked to add it. */
  malt: 'out' | 'going-in' | 'in';
  /** The brewer has been asked to pour something in or take something out, which may move a reading fast. */
  pouring: boolean;
  chiller: boolean;
  /** Nothing needs water now, or will without a person's word, so the float switch may be open. */
  mayBeEmpty: boolean;
}

/** What a plan asks for unless it says otherwise. */
export const AT_REST = {
  elements: 'primary',
  pump: false,
  pumpRequired: false,
  pumpRestMs: null,
  mostPower: 1,
  malt: 'out',
  pouring: false,
  chiller: false,
  mayBeEmpty: false,
} as const satisfies Partial<Plan>;

const OFF: Demand = { kind: 'off', target: null };

export const demandOf = ({ demands }: Plan, vessel: Vessel): Demand => demands[vessel] ?? OFF;
export const leadDemand = (plan: Plan): Demand => demandOf(plan, plan.focus.vessel);

/** Sparge water is held at its temperature or, with no control, left to a thermostat of its own. */
export function spargeDemand({ controlled, temperature }: Settings['sparge'], on: boolean): Demand {
  if (!on) return controlled ? { kind: 'off', target: temperature } : OFF;
  return controlled ? { kind: 'hold', target: temperature } : { kind: 'power', target: null, share: 1, boiling: false };
}

/** One vessel leads, every side vessel gets `side`, and the rest are off. */
export function demandsFor(rig: RigDescription, lead: Vessel, demand: Demand, side: Demand): Record<string, Demand> {
  const demands: Record<string, Demand> = {};
  for (const { name, rank } of rig.vessels) demands[name] = name === lead ? demand : rank === 'side' ? side : OFF;
  return demands;
}

export function idlePlan(rig: RigDescription, { sparge }: Settings): Plan {
  return {
    focus: { vessel: rig.boil, role: 'idle', viaPath: false },
    demands: demandsFor(rig, rig.boil, OFF, spargeDemand(sparge, false)),
    ...AT_REST,
    mayBeEmpty: true,
  };
}
