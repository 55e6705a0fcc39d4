// The float switch and the stop button, tried before anything depends on them.
import type { SafetyInput, View } from './bench.js';
import { Stopped } from './dialogue.js';
import type { Visit } from './visit.js';

const WITHIN_SECONDS = 60;

const INPUTS: Record<SafetyInput, { subject: string; trip: string; undo: string; isTripped(view: View): boolean }> = {
  float: {
    subject: 'float switch',
    trip: 'push the float down, as if the water were low',
    undo: 'Let it go.',
    isTripped: ({ lowWater }) => lowWater,
  },
  stop: {
    subject: 'stop button',
    trip: 'press the stop button',
    undo: 'Release it.',
    isTripped: ({ stopPressed }) => stopPressed,
  },
};

async function testInput(visit: Visit, input: SafetyInput): Promise<void> {
  const { bench, dialogue } = visit;
  const { subject, trip, undo, isTripped } = INPUTS[input];
  const wiring = `It must be closed while all is well: check its wires, and inputs.${input} in the config.`;
  async function awaitRest(result: string): Promise<void> {
    if (await visit.until(WITHIN_SECONDS, (view) => !isTripped(view))) return;
    visit.record('FAILED', subject, result, wiring);
    throw new Stopped(`the ${subject} keeps everything off`);
  }

  if (isTripped(await visit.look())) dialogue.say(`The ${subject} reads as tripped. ${undo}`);
  await awaitRest('it reads as tripped all the time');
  if (!(await dialogue.confirm(`Next is the ${subject}. After "y", ${trip}. Ready? "n" skips it.`)))
    return visit.record('skipped', subject, 'not tried');
  bench.hands?.trip(input);
  const tripped = await visit.until(WITHIN_SECONDS, isTripped);
  bench.hands?.trip(null);
  if (!tripped) return visit.record('FAILED', subject, `nothing changed in ${WITHIN_SECONDS} s`, wiring);
  dialogue.say(`  Seen. ${undo}`);
  await awaitRest('it tripped, and did not come back');
  visit.record('ok', subject, 'it tripped, and came back');
}

export async function testInputs(visit: Visit): Promise<void> {
  if (visit.bench.inputs.length === 0) return;
  visit.heading('Safety switches');
  for (const input of visit.bench.inputs) await testInput(visit, input);
  // A float bobs for a while. Only these two alarms are the test's own doing.
  await visit.until(3, () => false);
  for (const id of ['low-water', 'stop-button'] as const) await visit.bench.call('clearAlarm', id);
}
