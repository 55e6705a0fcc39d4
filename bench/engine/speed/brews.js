// Whole brews in this process, with every feature and a real data folder. Run with --expose-gc.
import { createFeatures } from '../../../dist/service/cli/features.js';
import { Store } from '../../../dist/service/store/store.js';
import { PALE_ALE, startKettle } from '../../../test/helpers/kettle.js';
import { scratchFolder } from '../../../test/helpers/process.js';
import { percentile, report } from './measure.js';

const [WARM_UP, BREWS] = [10, 50];
const schedule = { ...PALE_ALE, rests: [{ temperature: 66, minutes: 125 }] };

let rest;
const count = createFeatures({}).length - 1;
const features = Array.from(
  { length: count },
  (_, index) => (engine) => (rest ??= createFeatures(engine).slice(1))[index],
);
const store = await Store.open(scratchFolder(), () => {});
const kettle = await startKettle({ schedule, store, features });

const times = [];
async function brew() {
  const [start, simulated] = [performance.now(), kettle.seconds];
  await kettle.ok('brew/start');
  await kettle.brewUntil('done');
  times.push(performance.now() - start);
  await store.flush();
  kettle.events.length = kettle.link.published.length = 0;
  return (kettle.seconds - simulated) / 3600;
}

function heapMiB() {
  globalThis.gc();
  return process.memoryUsage().heapUsed / 2 ** 20;
}

const hours = await brew();
for (let number = 1; number < WARM_UP; number++) await brew();
const before = heapMiB();
for (let number = 0; number < BREWS; number++) await brew();
report(
  `a brew of ${hours.toFixed(1)} simulated hours, in-process`,
  `first ${times[0].toFixed(0)} ms, median ${percentile(times, 0.5).toFixed(0)} ms`,
);
report(`heap before and after ${BREWS} more brews`, `${before.toFixed(1)} MiB, ${heapMiB().toFixed(1)} MiB`);
await kettle.close();
await store.close();
