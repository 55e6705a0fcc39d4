import { startKettle } from '../../helpers/kettle.js';

/** Small and warm to begin with, so that a brew is over in few simulated minutes. */
export const QUICK = { kettle: { litres: 12, tapWater: 50, grainKg: 1, loss: 14 } };

export const SHORT_ALE = {
  name: 'Short ale',
  strike: 65,
  rests: [
    { temperature: 64, minutes: 10 },
    { temperature: 70, minutes: 5 },
  ],
  mashOut: { temperature: 76, minutes: 2 },
  boil: {
    minutes: 20,
    additions: [
      { name: 'Magnum', grams: 20, minutes: 20 },
      { name: 'Cascade', grams: 30, minutes: 10 },
      { name: 'Mosaic', grams: 25, minutes: 0 },
    ],
  },
  hopStands: [{ start: 80, keep: 78, additions: [{ name: 'Citra', grams: 50, minutes: 10 }] }],
};

export const timing = ({ state }) => state.timer?.state === 'running';
export const atStep = (key) => (kettle) => kettle.engine.controller.brew.progress.step === key;
export const timingAt = (key) => (kettle) => atStep(key)(kettle) && timing(kettle);
export const asked = (prompt) => (kettle) => kettle.prompt === prompt;
export const eventsOf = ({ events }, type, id) =>
  events.filter((event) => event.type === type && (id === undefined || event.id === id));
export const alarms = ({ state }) => state.alarms.map(({ id }) => id);
export const warnings = ({ state }) => state.warnings.map(({ id }) => id);
export const heatIn = (on) => on.primary + on.secondary + on.sparge + on.tube;
export const allIn = (on) => heatIn(on) + on.pump + on.waterPump + on.chiller;

/** A quick kettle that has brewed `SHORT_ALE`, or the schedule given, up to a goal. */
export async function brewTo(goal, { start, ...options } = {}) {
  const kettle = await startKettle({ ...QUICK, schedule: SHORT_ALE, ...options });
  kettle.step(5);
  await kettle.ok('brew/start', start);
  await kettle.brewUntil(goal, options);
  return kettle;
}

export async function manualWith(payload, options) {
  const kettle = await startKettle({ ...QUICK, ...options });
  kettle.step(5);
  await kettle.ok('manual/start', payload);
  return kettle;
}
