// How V8 is set up, which has to be settled before any large module loads.
import { parseArgs } from 'node:util';

/** V8 would grow its young generation to 32 MiB, for garbage that 1 MiB holds as well. */
const ALWAYS = ['--semi-space-growth-factor=1'];
/** In real time a turn takes a few milliseconds without the optimising compilers, which cost 5 MiB and bursts of CPU. */
const IN_REAL_TIME = ['--no-turbofan', '--no-maglev', '--optimize-for-size'];
const LOOK_EVERY_MS = 5000;
/** The share of its time that the event loop works. */
const BUSY = 0.25;

function isInRealTime(args: string[]): boolean {
  const { speed = '1' } = parseArgs({ args, options: { speed: { type: 'string' } }, strict: false }).values;
  return args[0] === 'run' && Number(speed) === 1;
}

/** Under a flood, or on a very slow machine, the optimiser is worth its cost after all. */
function optimiseOnceBusy(setFlag: (flag: string) => void): void {
  let before = performance.eventLoopUtilization();
  let isStarting = true;
  const timer = setInterval(() => {
    const now = performance.eventLoopUtilization();
    const isBusy = !isStarting && performance.eventLoopUtilization(now, before).utilization > BUSY;
    [before, isStarting] = [now, false];
    if (!isBusy) return;
    clearInterval(timer);
    setFlag('--turbofan');
  }, LOOK_EVERY_MS).unref();
}

export function tuneV8(args: string[], setFlag: (flag: string) => void): void {
  for (const flag of ALWAYS) setFlag(flag);
  if (!isInRealTime(args)) return;
  for (const flag of IN_REAL_TIME) setFlag(flag);
  optimiseOnceBusy(setFlag);
}
