// The laws that are scored on the grain, and what the model is held to on each kind of brewery.
import { startKettle } from '../../../test/helpers/kettle.js';
import { brewDay } from './brew-day.js';
import { randomBrewery } from './breweries.js';
import { TWO_LOOPS, brewByTwoLoops } from './two-loops.js';

/** No constant of the controller or of its rivals was chosen on this seed or a later one. */
export const FIRST_UNTUNED_SEED = 1000;

const byProbe = (rampMinutes) => ({
  overshoot: [0.35, 0.7],
  rms: [0.25, 0.45],
  behind: [1, 1],
  scald: [3.3, 3.3],
  rampMinutes,
});

/** Each is the median and the worst that are allowed. */
export const GRAIN_TARGETS = {
  urn: { overshoot: [0.15, 0.15], rms: [0.07, 0.07] },
  cooker: { overshoot: [0.2, 0.4], rms: [0.15, 0.15] },
  bag: { overshoot: [0.5, 1], rms: [0.5, 0.5] },
  'malt pipe': { overshoot: [0.4, 0.4], catchUp: [0.8, 1.5] },
  'malt pipe, grain probe': byProbe([42, 55]),
  RIMS: byProbe([38, 50]),
  HERMS: byProbe([50, 70]),
};

/** Under the whole controller, which is told the rig's name and nothing else. `options` are `brewDay`'s. */
export async function brewOn(brewery, { settings, ...options } = {}) {
  return brewDay(brewery, await startKettle({ rig: brewery.rig, settings }), options);
}

const LAWS = {
  model: (brewery) => brewOn(brewery),
  'stock PID': (brewery) => brewOn(brewery, { settings: { control: { method: 'pid' } } }),
  'tuned two loops': (brewery, kind) => brewByTwoLoops(brewery, TWO_LOOPS[kind]),
};

export const grainLawsFor = (kind) => Object.keys(LAWS).filter((law) => law !== 'tuned two loops' || kind in TWO_LOOPS);

export const grainFigures = async (law, kind, seed) => LAWS[law](randomBrewery(kind, seed), kind);

export function medianAndWorstOf(results, figure) {
  const values = results.map((result) => result[figure]).sort((a, b) => a - b);
  return [values[values.length >> 1], values.at(-1)];
}

/** The names of the figures that miss their targets. A few brews are too few for a median, and meet only the worst. */
export function missedTargets(kind, results) {
  return Object.entries(GRAIN_TARGETS[kind]).flatMap(([figure, limits]) => {
    const [median, worst] = medianAndWorstOf(results, figure);
    return worst <= limits[1] && (results.length < 20 || median <= limits[0]) ? [] : [figure];
  });
}
