// How long each fault takes to stop the heat and raise its alarm, under the whole controller, on seeded simulated rigs.
// Usage: npm run bench -- alarm-times, or node bench/core/alarm-times.js [rigs = 10] [first seed = 13001] [mixed | kinds | dry]
import { LIMITS, dryAtRest, timeFault } from '../../test/core/safety/faults.js';
import { breakRig } from '../../test/core/safety/rig-faults.js';
import { randomRig, seeded } from '../../test/core/safety/vessel.js';
import { KINDS } from './control/breweries.js';

const [rigs = 10, firstSeed = 13001] = process.argv.slice(2, 4).map(Number);
const part = process.argv[4];
const seeds = Array.from({ length: rigs }, (_, index) => firstSeed + index);
const methodOf = (seed) => (seed % 2 ? 'model' : 'pid');

/** The median and the longest. */
function spread(times, patience = '1,800') {
  const sorted = times.map((seconds) => seconds ?? Infinity).sort((first, second) => first - second);
  return [sorted[sorted.length >> 1], sorted.at(-1)]
    .map((seconds) => (seconds < Infinity ? seconds : `over ${patience}`))
    .join(', ');
}
const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);

async function wellMixed() {
  const cases = [
    ...['silent', 'frozen', 'air', 'dead', 'dry'].map((fault) => [fault, 'strike']),
    ...['air', 'dead', 'welded'].map((fault) => [fault, 'rest']),
    ['welded', 'idle'],
    ['frozen', 'gaps'],
  ];
  row('Fault', 'While', 'Bits', 'Heat cut, s', 'In time', 'Alarm, s');
  for (const [fault, moment] of cases) {
    const [alarm, limit] = LIMITS[fault];
    for (const [bits, step] of [
      [12, 1 / 16],
      [9, 1 / 2],
    ]) {
      const [cuts, alarms] = [[], []];
      for (const seed of seeds) {
        const rig = { ...randomRig(seeded(seed)), step };
        const result = await timeFault({ rig, fault, moment, seed, method: methodOf(seed) });
        cuts.push(result.cut);
        alarms.push(result.alarms[0]?.id === alarm ? result.seconds : null);
      }
      row(fault, moment, bits, spread(cuts), cuts.filter((cut) => cut !== null && cut <= limit).length, spread(alarms));
    }
  }
}

/** The rigs take turns by kind, and every third one is limited to half power. */
async function ofEveryKind() {
  const withGrainProbe = ['malt pipe, grain probe', 'RIMS', 'HERMS'];
  const withoutBag = KINDS.filter((kind) => kind !== 'bag');
  const cases = [
    ['heater’s probe frozen', 'ramp', KINDS],
    ['heater’s probe out', 'ramp', KINDS],
    ['element dead', 'ramp', withoutBag],
    ['element dead', 'ramp', ['bag']],
    ['relay welded', 'rest', withoutBag],
    ['relay welded', 'rest', ['bag']],
    ['run dry', 'strike', ['urn', 'cooker', 'HERMS']],
    ['grain probe frozen', 'ramp', withGrainProbe],
    ['grain probe out', 'ramp', withGrainProbe],
    ...['coil’s probe frozen', 'coil’s probe out', 'flow stopped'].map((fault) => [fault, 'ramp', ['HERMS']]),
    ...['ramp', 'rest'].map((moment) => ['flow stopped', moment, ['RIMS']]),
    ['run dry', 'ramp', ['RIMS']],
  ];
  row('Fault', 'While', 'Rigs', 'Heat cut, s', 'Last heat, s', 'Alarm, s', 'Alarms');
  for (const [fault, moment, kinds] of cases) {
    const results = [];
    for (const [index, seed] of seeds.entries()) {
      const maxPower = Math.floor(index / 2) % 3 === 2 ? 50 : 100;
      const kind = kinds[index % kinds.length];
      const { cut, heatOff, seconds, alarm } = await breakRig({
        kind,
        fault,
        moment,
        seed,
        maxPower,
        method: methodOf(seed),
      });
      results.push({ cut, heatOff, seconds, id: alarm?.id ?? 'none' });
    }
    const times = ['cut', 'heatOff', 'seconds'].map((key) => spread(results.map((result) => result[key])));
    row(fault, moment, kinds.join('; '), ...times, [...new Set(results.map(({ id }) => id))].join(', '));
  }
}

/** Every rig runs dry under both regulators, in a rest of an hour. */
async function dryInARest() {
  const mixed = (after) => (seed, method) => dryAtRest({ rig: randomRig(seeded(seed)), seed, method, after });
  const ofKind = (kind) => async (seed, method) => {
    const result = await breakRig({ kind, fault: 'run dry', moment: 'rest', seed, method, patience: 4000 });
    return { ...result, stage: result.day.kettle.stage };
  };
  const cases = [
    ['well mixed, 15 minutes in', mixed(900)],
    ['well mixed, 1 minute from the end', mixed(3540)],
    ...['urn', 'cooker', 'bag', 'malt pipe'].map((kind) => [`${kind}, 10 minutes in`, ofKind(kind)]),
  ];
  row('Runs dry', 'Regulator', 'Heat cut, s', 'Alarm, s', 'In the rest', 'In the mash-out', 'Alarms');
  for (const [name, runDry] of cases) {
    for (const method of ['model', 'pid']) {
      const results = [];
      for (const seed of seeds) results.push(await runDry(seed, method));
      const times = ['cut', 'seconds'].map((key) =>
        spread(
          results.map((result) => result[key]),
          '4,000',
        ),
      );
      const found = ['rest', 'mash-out'].map(
        (at) => results.filter(({ alarm, stage }) => alarm && stage === at).length,
      );
      row(name, method, ...times, ...found, [...new Set(results.map(({ alarm }) => alarm?.id ?? 'none'))].join(', '));
    }
  }
}

for (const [name, measure] of Object.entries({ mixed: wellMixed, kinds: ofEveryKind, dry: dryInARest })) {
  if (part === undefined || part === name) await measure();
}
