import type { Command } from 'commander';
import { loadConfig } from '../../config/load.js';
import { addRunOptions } from '../run-options.js';
import type { RunOptions } from '../run-options.js';

const SIMULATED_SPEED = 30;
/** Ctrl-Z too: a test that stands still has nobody watching it. */
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGTSTP'] as const;
const EXIT_INTERRUPTED = 130;

async function commission({ speed = SIMULATED_SPEED, ...flags }: RunOptions): Promise<void> {
  const config = loadConfig(flags);
  const { Dialogue, Stopped } = await import('../commission/dialogue.js');
  const { guide } = await import('../commission/guide.js');
  const dialogue = new Dialogue(process.stdin, process.stdout);
  const interrupted = new Stopped('it was interrupted');
  for (const signal of SIGNALS) process.on(signal, () => dialogue.end(interrupted));
  try {
    const bench = config.simulate
      ? new (await import('../commission/simulated-bench.js')).SimulatedBench(config, speed, dialogue)
      : new (await import('../commission/hardware-bench.js')).HardwareBench(config, flags, dialogue);
    const passed = await guide(config, bench, dialogue);
    process.exitCode = passed ? 0 : dialogue.signal.reason === interrupted ? EXIT_INTERRUPTED : 1;
  } finally {
    dialogue.close();
    process.stdin.destroy();
  }
}

export function register(program: Command): void {
  const command = program.command('commission').description('test a new rig with plain water, step by step');
  addRunOptions(command, `0 waits for nothing (default: ${SIMULATED_SPEED})`, commission);
}
