// The guided test from start to end. However it ends, everything is switched off, and then the report is printed.
import { messageOf } from '../../api/errors.js';
import type { Config } from '../../config/schema.js';
import type { Bench } from './bench.js';
import { Stopped } from './dialogue.js';
import type { Dialogue } from './dialogue.js';
import { testInputs } from './inputs.js';
import { confirmAllOff, testKills, testOutputs } from './outputs.js';
import { testProbes } from './probes.js';
import { reportOf } from './report.js';
import { Visit } from './visit.js';
import { confirmWater } from './water.js';
import { testWatts } from './watts.js';

const WELCOME =
  'This tests the rig with plain water: its probes, its safety switches, each output, what happens when the controller dies, and the power of each heater. Stay with it, within reach of the mains switch. Ctrl-C switches everything off at any time.';
const SIMULATED =
  'This is the simulator. It warms, fills and presses for you, and says what you would see, so "y" answers every question. Its kill is only acted.';

async function walk(visit: Visit): Promise<void> {
  await visit.start('probes');
  await testProbes(visit);
  await confirmWater(visit);
  await visit.start('everything');
  await confirmAllOff(visit, 'at the start');
  await testInputs(visit);
  await testOutputs(visit);
  await testKills(visit);
  await testWatts(visit);
  visit.heading('The end');
  await confirmAllOff(visit, 'at the end');
}

/** Resolves with whether it got to its end with no failure. Rejects only if it could not begin. */
export async function guide(config: Config, bench: Bench, dialogue: Dialogue): Promise<boolean> {
  const visit = new Visit(config, bench, dialogue);
  const { findings } = visit;
  try {
    await bench.open?.();
  } catch (error) {
    await bench.close();
    throw error;
  }
  dialogue.say(WELCOME);
  if (config.simulate) dialogue.say(`\n${SIMULATED}`);

  const error = await walk(visit).then(
    () => null,
    (thrown: unknown) => dialogue.signal.reason ?? thrown,
  );
  const doubts = await bench.close();
  const cutShort = error === null ? null : error instanceof Stopped ? error.message : 'there was an error';
  if (error !== null) dialogue.say(`\nStopped: ${error instanceof Stopped ? `${cutShort}.` : messageOf(error)}`);
  if (doubts.length > 0)
    visit.record(
      'FAILED',
      'switching off',
      'not confirmed',
      `${doubts.join(' ')} If anything may be on, CUT THE POWER.`,
    );
  else dialogue.say('kettled is keeping nothing on.');

  dialogue.say('\nThis report holds no password, address or topic, and can go into a bug report.\n');
  dialogue.print(reportOf(config, findings, cutShort));
  return cutShort === null && findings.every(({ verdict }) => verdict !== 'FAILED');
}
