// The kettles of the benchmark, and the conditions that make them harder.
import { seeded } from './plant.js';

const rig = (watts, litres, maltKg, steelKg, loss, elementLag, probeLag, delay) => ({
  watts,
  litres,
  maltKg,
  steelKg,
  loss,
  elementLag,
  probeLag,
  delay,
});

export const NAMED_RIGS = {
  'all-in-one, 25 L, 2.5 kW': rig(2500, 25, 5.5, 6, 10, 50, 20, 4),
  'stovetop bag, 9 L, 1.8 kW': rig(1800, 9, 2, 1.5, 5, 20, 12, 2),
  'keg, 45 L, 5.5 kW': rig(5500, 45, 10, 14, 18, 18, 40, 7),
  '120 V urn, 28 L, 1.5 kW': rig(1500, 28, 5, 4, 11, 35, 15, 5),
  'thick base, 20 L, 3.5 kW': rig(3500, 20, 4.5, 5, 8, 80, 35, 6),
};

/** A rig that heats at 0.3 to 6 °C a minute and lags by 20 to 220 s in all, both drawn evenly on a log scale. */
export function randomRig(seed) {
  const random = seeded(seed);
  const between = (low, high) => low + (high - low) * random();
  const logBetween = (low, high) => low * (high / low) ** random();
  const litres = logBetween(8, 70);
  const steelKg = litres * between(0.15, 0.35);
  const watts = (logBetween(0.3, 6) / 60) * (litres * 4186 + steelKg * 500);
  const lag = logBetween(20, 220);
  const delay = Math.round(lag * between(0.02, 0.12));
  const elementLag = (lag - delay) * between(0.25, 0.8);
  // A weak heater needs a jacket to reach mash-out at all.
  const loss = Math.min(litres ** (2 / 3) * between(0.7, 1.6), watts / 130);
  return rig(watts, litres, litres * between(0.15, 0.3), steelKg, loss, elementLag, lag - delay - elementLag, delay);
}

/** `against` names what the model is held to: the targets, twice their margins, or stock PID. */
export const CONDITIONS = {
  plain: { against: 'targets' },
  'loss grows with temperature': { against: 'twice', steam: 1.2 },
  'mains wander by 6 %': { against: 'twice', mains: 0.06 },
  'pump rests 2 min in 10': { against: 'twice', pumpRests: { cycle: 8, rest: 2 } },
  'top-up with 8 % cold water': { against: 'twice', topUp: 0.08 },
  'hot start, 3 °C under': { against: 'pid', start: 52 },
  '9-bit probe': { against: 'pid', bits: 9 },
  'probe read every 3 s': { against: 'pid', readEvery: 3 },
  'contactor, 30 s minimum': { against: 'pid', minSwitch: 30 },
};
