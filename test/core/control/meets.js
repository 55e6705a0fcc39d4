import { judge } from '../../../bench/core/control/mash.js';

/** Asserts that the model misses none of its limits on a well-mixed kettle. */
export async function meets(t, name, rig, conditions) {
  const { missed, figures } = await judge(rig, conditions);
  t.same(missed, [], `${name}: ${JSON.stringify(figures)}`);
}
