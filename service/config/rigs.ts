import type { RigName } from '../api/types.js';

/** Each follows "a real", "a simulated" or "the". */
export const RIG_WORDS: Record<RigName, string> = {
  kettle: 'kettle',
  'all-in-one': 'all-in-one',
  rims: 'RIMS',
  herms: 'HERMS',
};
