// npm run bench runs the usual measurements; npm run bench -- kills false-alarms runs the ones named.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { comparison, readFigures } from './engine/speed/comparison.js';

const USUAL = ['control', 'speed', 'craftbeerpi'];
const BENCHES = {
  control: 'core/control.js',
  'false-alarms': 'core/false-alarms.js',
  'alarm-times': 'core/alarm-times.js',
  speed: 'engine/speed.js',
  craftbeerpi: 'engine/craftbeerpi.js',
  recipes: 'features/recipes.js',
  kills: 'store/kills.js',
  storage: 'store/storage.js',
  broker: 'broker/broker.js',
};
const known = Object.keys(BENCHES);
const asked = process.argv.length > 2 ? process.argv.slice(2) : USUAL;
const unknown = asked.find((name) => !known.includes(name));
if (unknown) {
  console.error(`There is no bench called ${unknown}. Choose from: ${known.join(', ')}.`);
  process.exit(2);
}

console.log(
  `Node ${process.version} on ${availableParallelism()} cores of ${cpus()[0].model}. Every kettle here is simulated.`,
);
const folder = mkdtempSync(join(tmpdir(), 'kettled-bench-'));
process.env.BENCH_FIGURES = join(folder, 'figures');
for (const name of asked) {
  console.log(`\n== ${name}`);
  if (
    spawnSync(process.execPath, [fileURLToPath(new URL(BENCHES[name], import.meta.url))], { stdio: 'inherit' })
      .status !== 0
  )
    process.exitCode = 1;
}
const table = comparison(readFigures(process.env.BENCH_FIGURES));
rmSync(folder, { recursive: true });
if (table.length > 0) console.log(['\n== side by side', ...table].join('\n'));
