// How well each control law holds a step mash on simulated kettles. None of it depends on the machine's speed.
// node bench/core/control.js [--breweries 20] [--rigs 200] [--hard-rigs 20] [--first-seed 0] [--laws model,reference]
//                            [--only grain,named,random,conditions,forecasts,chart] [--chart FILE]
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { KINDS } from './control/breweries.js';
import { chart } from './control/chart.js';
import { forecastErrors } from './control/forecasts.js';
import { FIRST_UNTUNED_SEED, grainFigures, grainLawsFor, medianAndWorstOf, missedTargets } from './control/grain.js';
import { LAWS, NoRival, TARGETS, judge, mash } from './control/mash.js';
import { CONDITIONS, NAMED_RIGS, randomRig } from './control/rigs.js';

const ALL_LAWS = [...new Set([...LAWS, ...KINDS.flatMap(grainLawsFor)])];

const { values: options } = parseArgs({
  options: {
    breweries: { type: 'string', default: '20' },
    rigs: { type: 'string', default: '200' },
    'hard-rigs': { type: 'string', default: '20' },
    'first-seed': { type: 'string', default: '0' },
    laws: { type: 'string', default: ALL_LAWS.join() },
    only: { type: 'string', default: 'grain,named,random,conditions,forecasts,chart' },
    chart: { type: 'string' },
  },
});

const named = Object.entries(NAMED_RIGS).map(([name, rig], seed) => ({ name, rig, seed }));
const random = (count) =>
  Array.from({ length: count }, (_, index) => {
    const seed = Number(options['first-seed']) + index;
    return { name: `rig ${seed}`, rig: randomRig(seed), seed };
  });
const chosen = options.laws.split(',');
if (chosen.some((law) => !ALL_LAWS.includes(law))) throw new Error(`--laws takes ${ALL_LAWS.join(', ')}`);
const laws = chosen.filter((law) => LAWS.includes(law));
const mixed = [...named, ...random(Number(options['hard-rigs']))];

function table(title, head, rows) {
  const lines = [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`\n${title}\n\n${lines.join('\n')}`);
}

function medianAndWorst(results, name, digits = 2) {
  return medianAndWorstOf(results, name)
    .map((value) => value?.toFixed(digits))
    .join(' / ');
}

/** A brew that an alarm ends has no figures. It is reported, and fails the benchmark unless it was only the rival's. */
async function each(rigs, what, run) {
  const results = [];
  for (const { name, rig, seed } of rigs) {
    try {
      results.push({ name, ...(await run(rig, seed)) });
    } catch (error) {
      console.log(`Left out: ${what}, ${name}: ${error.message}`);
      if (!(error instanceof NoRival)) process.exitCode = 1;
    }
  }
  return results;
}

async function compare(law, rig, seed) {
  const figures = await mash(law, rig, { seed });
  return { ...figures, ramp: figures.rampMinutes / (await mash('reference', rig, { seed })).rampMinutes };
}

const FIGURES = Object.keys(TARGETS);
const HEADS = ['Overshoot, °C', 'RMS error, °C', 'Ramp time'];

const GRAIN_HEADS = { overshoot: 'Overshoot', rms: 'RMS error', behind: 'Behind', catchUp: 'Catch-up', scald: 'Scald' };

const PARTS = {
  async grain() {
    const first = FIRST_UNTUNED_SEED + Number(options['first-seed']);
    const rigs = Array.from({ length: Number(options.breweries) }, (_, index) => first + index);
    const rows = [];
    for (const kind of KINDS) {
      for (const law of grainLawsFor(kind).filter((name) => chosen.includes(name))) {
        const results = await each(
          rigs.map((seed) => ({ name: `${kind} ${seed}`, seed })),
          law,
          (_, seed) =>
            grainFigures(law, kind, seed).catch((error) => {
              throw law === 'model' ? error : new NoRival(error.message);
            }),
        );
        const missed = missedTargets(kind, results).map((figure) => GRAIN_HEADS[figure] ?? 'Ramps');
        rows.push([
          kind,
          law,
          ...Object.keys(GRAIN_HEADS).map((figure) => medianAndWorst(results, figure)),
          medianAndWorst(results, 'rampMinutes', 0),
          missed.join(', ').toLowerCase() || 'none',
        ]);
      }
    }
    table(
      `The grain in ${rigs.length} random breweries of each kind, in °C: median / worst`,
      ['Kind', 'Law', ...Object.values(GRAIN_HEADS), 'Ramps, min', 'Targets missed'],
      rows,
    );
  },

  async named() {
    const rows = [];
    for (const law of laws) {
      const results = await each(named, law, (rig, seed) => compare(law, rig, seed));
      const cell = (result) => (result ? FIGURES.map((figure) => result[figure].toFixed(2)).join(' / ') : 'stopped');
      rows.push([law, ...named.map(({ name }) => cell(results.find((result) => result.name === name)))]);
    }
    table(
      "Named rigs: overshoot in °C / RMS error in °C / ramp time against the reference's",
      ['Law', ...Object.keys(NAMED_RIGS)],
      rows,
    );
  },

  async random() {
    const rigs = random(Number(options.rigs));
    const rows = [];
    for (const law of laws) {
      const results = await each(rigs, law, (rig, seed) => compare(law, rig, seed));
      const met = results.filter((result) => FIGURES.every((figure) => result[figure] <= TARGETS[figure]));
      rows.push([law, ...FIGURES.map((figure) => medianAndWorst(results, figure)), `${met.length} of ${rigs.length}`]);
    }
    table(`${rigs.length} random rigs: median / worst`, ['Law', ...HEADS, 'All targets met'], rows);
  },

  async conditions() {
    const rows = [];
    for (const [name, conditions] of Object.entries(CONDITIONS).filter(([name]) => name !== 'plain')) {
      const results = await each(mixed, name, (rig, seed) => judge(rig, { ...conditions, seed }));
      const [ours, rivals] = [results.map(({ figures }) => figures), results.map(({ rival }) => rival)];
      const rival = conditions.against === 'pid' ? 'stock PID' : 'reference';
      rows.push([
        name,
        ...FIGURES.map((figure) => medianAndWorst(ours, figure)),
        `${rival}: ${medianAndWorst(rivals, 'overshoot')}, ${medianAndWorst(rivals, 'rms')}`,
        `${results.filter(({ missed }) => missed.length === 0).length} of ${results.length}`,
      ]);
    }
    table(
      'The model in harder conditions: median / worst',
      ['Condition', ...HEADS, "Rival's overshoot, RMS", 'Met'],
      rows,
    );
  },

  async forecasts() {
    const results = await each(mixed, 'forecasts', async (rig, seed) => {
      const { time, volume } = await forecastErrors(rig, { seed });
      return { time: 100 * time, volume: 100 * volume };
    });
    table(
      "Forecasts: each mash's largest error in %, median / worst",
      ['Time to target', 'Volume'],
      [[medianAndWorst(results, 'time', 0), medianAndWorst(results, 'volume', 0)]],
    );
  },

  async chart() {
    if (!options.chart) return;
    const { name, rig, seed } = named.at(-1);
    const runs = [];
    for (const law of ['model', 'BrewManiacEx', 'CraftBeerPi PID']) {
      const points = [];
      const { overshoot } = await mash(law, rig, { seed }, ({ seconds, liquid }, { target }) => {
        if (seconds % 15 === 0) points.push({ minutes: seconds / 60, liquid, target });
      });
      runs.push({ name: law === 'model' ? 'kettled' : law, overshoot, points });
    }
    writeFileSync(options.chart, chart(`A step mash with no tuning, simulated (${name})`, runs));
  },
};

for (const part of options.only.split(',')) {
  if (!Object.hasOwn(PARTS, part)) throw new Error(`--only takes ${Object.keys(PARTS).join(', ')}, not "${part}"`);
  await PARTS[part]();
}
