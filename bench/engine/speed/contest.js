// What is measured in the same way on kettled and on CraftBeerPi. `who` is as for `record`.
import { setTimeout as sleep } from 'node:timers/promises';
import { record } from './comparison.js';
import { cpuPercent, describeMemory, memoryOf, percentile, report, residentMiB, spread, timeEach } from './measure.js';

export const CPU_SECONDS = 60;

/** `start` resolves after the first reply, to something with a `stop`. */
export async function measureStart(who, start) {
  const times = [];
  for (let run = 0; run < 9; run++) {
    const begun = performance.now();
    const server = await start();
    times.push(performance.now() - begun);
    await server.stop();
  }
  const startMs = percentile(times, 0.5);
  report('start to first reply, median of 9', `${startMs.toFixed(0)} ms`);
  record(who, { startMs });
}

/** For a process that has just begun `doing` something, once it has settled. */
export async function measureCpu(doing, pid) {
  await sleep(15_000);
  const cpu = await cpuPercent(pid, CPU_SECONDS);
  report(`CPU while ${doing}, over ${CPU_SECONDS} s`, `${cpu.toFixed(2)} % of a core`);
  return cpu;
}

export async function measureHeating(who, pid, readState) {
  const cpu = await measureCpu('heating', pid);
  const memory = memoryOf(pid);
  report('resident while heating', describeMemory(memory));
  const reads = await timeEach(1000, readState);
  report('round trip to read the state, 1,000 times', spread(reads));
  report('resident after those', `${residentMiB(pid).toFixed(0)} MiB`);
  record(who, { cpu, ...memory, readMs: percentile(reads, 0.5) });
}
