// What a brew costs an SD card, counted with strace, and what the logs cost the control loop.
import { spawnSync } from 'node:child_process';
import { copyFileSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { logbookFeature } from '../../dist/service/features/logbook/feature.js';
import { LogFolder } from '../../dist/service/features/logbook/folder.js';
import { Store } from '../../dist/service/store/store.js';
import { PALE_ALE, startKettle } from '../../test/helpers/kettle.js';
import { scratchFolder, startService } from '../../test/helpers/process.js';

const MOST_SYNCS = 2000;
/** Five hours of running timers, with the heating and cooling between them on top. */
const LONG_BREW = {
  ...PALE_ALE,
  rests: [
    { temperature: 64, minutes: 120 },
    { temperature: 72, minutes: 60 },
  ],
  boil: { ...PALE_ALE.boil, minutes: 90 },
};

async function countSyncs() {
  if (spawnSync('strace', ['-V']).status !== 0) return console.log('Syncs: not counted, for want of strace.');
  const trace = join(scratchFolder(), 'trace');
  // With -D the service stays our child, so the signal that stops it reaches it.
  const prefix = ['strace', '-D', '-f', '--seccomp-bpf', '-e', 'trace=fsync,fdatasync,sync,syncfs', '-o', trace];
  const service = await startService({ prefix });
  const count = async () => (await sleep(1000), readFileSync(trace, 'utf8').match(/sync(fs)?\(/g)?.length ?? 0);
  const idleHours = async () => {
    const before = await count();
    for (let minute = 0; minute < 120; minute++) await service.ok('sim/step', { seconds: 60 });
    await sleep(10_000);
    return (await count()) - before;
  };
  const idleBefore = await idleHours();
  await service.ok('schedule/set', LONG_BREW);
  const before = await count();
  await service.ok('brew/start');
  let seconds = 0;
  // Steps shorter than the 15 s between saves, so that no two saves share a write.
  for (let state; state?.stage !== 'done'; seconds += 5) {
    ({ state } = await service.ok('sim/step', { seconds: 5 }));
    if (state.prompt) await service.ok('brew/confirm', { prompt: state.prompt.id });
    if (state.additions.some(({ status }) => status === 'due')) await service.ok('addition/ack');
  }
  const syncs = (await count()) - before;
  const idle = idleBefore + (await idleHours());
  await service.stop();
  console.log(
    `Syncs: ${syncs} in a brew of ${(seconds / 3600).toFixed(1)} h; ${idle} in 2 idle hours before and 2 after.`,
  );
  if (syncs > MOST_SYNCS || idle > 0) process.exitCode = 1;
}

/** CPU time, so that other programs on the machine do not count. */
function cpuMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

async function longestTurnMs(job) {
  let [longest, last, done] = [0, cpuMs(), false];
  const running = job().finally(() => (done = true));
  while (!done) {
    await new Promise(setImmediate);
    [longest, last] = [Math.max(longest, cpuMs() - last), cpuMs()];
  }
  await running;
  return longest;
}

async function timeLogs() {
  const store = await Store.open(scratchFolder(), () => {});
  const brew = async (features) => {
    const kettle = await startKettle({ store, features, schedule: LONG_BREW });
    const before = cpuMs();
    await kettle.ok('brew/start');
    await kettle.brewUntil('done');
    return { kettle, ms: Math.round(cpuMs() - before) };
  };
  await brew([]);
  const [without, { kettle, ms }] = [await brew([]), await brew([logbookFeature])];
  await kettle.ok('log/summary');
  const file = (id) => join(store.dir, 'logs', `${String(id).padStart(6, '0')}.jsonl`);
  console.log(
    `That brew in-process: ${ms} ms of CPU with its log of ${Math.round(statSync(file(1)).size / 1000)} kB, ${without.ms} ms without.`,
  );

  for (const format of ['csv', 'json', 'svg']) {
    const longest = await longestTurnMs(() => kettle.ok('log/export', { format }));
    console.log(`Export as ${format}: its longest turn of the event loop took ${longest.toFixed(1)} ms of CPU.`);
  }

  for (let id = 2; id <= 1000; id++) copyFileSync(file(1), file(id));
  const started = performance.now();
  const { logs } = await new LogFolder(store.dir).list(Infinity);
  console.log(`Listing ${logs.length} logs: ${Math.round(performance.now() - started)} ms.`);
  await kettle.close();
  await store.close();
}

await countSyncs();
await timeLogs();
