// How true the time to target and the volume are that a brew shows.
import { mash } from './mash.js';

const MALT_AS_LITRES = 1750 / 4186;

/**
 * The worst errors of one mash: `time` and `volume`, as shares of the truth. The time is
 * noted 10 minutes into the strike ramp, if it lasts, and at the start of each later ramp.
 */
export async function forecastErrors(rig, conditions) {
  const worst = { time: 0, volume: 0 };
  let [lastTarget, promise] = [null, null];
  await mash('model', rig, conditions, (plant, { target, kettle, malt }) => {
    const stepped = lastTarget !== null && target !== lastTarget;
    lastTarget = target;
    if (malt || stepped) {
      const litres = rig.litres + (malt ? 0 : rig.maltKg * MALT_AS_LITRES);
      // Malt's share is measured on the first ramp after dough-in.
      const measured = malt || target > 63;
      if (measured) worst.volume = Math.max(worst.volume, Math.abs(kettle.state.estimate.litres / litres - 1));
    }
    if (stepped || (plant.seconds === 600 && plant.reading < target - 10)) {
      promise = { at: plant.seconds, seconds: kettle.state.estimate.targetSeconds };
    } else if (promise && plant.reading >= target - 0.3) {
      const took = plant.seconds - promise.at;
      worst.time = Math.max(worst.time, Math.abs(promise.seconds / took - 1));
      promise = null;
    }
  });
  return worst;
}
