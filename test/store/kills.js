// Kills the real process in the middle of brews, and checks what the next one finds against the last reply.
import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { PALE_ALE } from '../helpers/kettle.js';
import { scratchFolder, startService } from '../helpers/process.js';

const SCHEDULE = {
  ...PALE_ALE,
  rests: [
    { temperature: 64, minutes: 30 },
    { temperature: 72, minutes: 15 },
  ],
  mashAdditions: [{ name: 'Gypsum', grams: 4 }],
};
const SETTINGS = {
  mash: { skipIodine: false },
  whirlpool: { when: 'hot' },
  sparge: { enabled: true, controlled: true },
};
const STATUSES = ['waiting', 'due', 'added'];
const TIMER_SAVE_SECONDS = 15;

function randomNumbers(seed) {
  const numbers = fc.sample(fc.noBias(fc.infiniteStream(fc.noBias(fc.nat(9999)))), { seed, numRuns: 1 })[0];
  return () => numbers.next().value / 10_000;
}

/** What a brewer might do next. */
function nextCommand(state, random) {
  const luck = random();
  if (state.mode === 'idle') return ['brew/start', { delayMinutes: 20 }];
  if (state.prompt && luck < 0.4) return ['brew/confirm', { prompt: state.prompt.id }];
  if (state.paused && luck < 0.4) return ['brew/resume'];
  if (state.extended && luck < 0.1) return ['brew/extend', { on: false }];
  if (state.additions.some(({ status }) => status === 'due') && luck < 0.2) return ['addition/ack'];
  if (state.stage === 'rest' && !state.paused && !state.prompt && luck > 0.94) {
    return [['brew/pause'], ['brew/extend'], ['target/set', { temperature: state.target + 0.5 }]][
      Math.floor(random() * 3)
    ];
  }
  return ['sim/step', { seconds: 1 + Math.floor(random() * (state.prompt ? 20 : 120)) }];
}

function checkFiles(data) {
  for (const name of readdirSync(data, { recursive: true })) {
    assert.doesNotMatch(name, /damaged/);
    if (/\.json(\.bak)?$/.test(name)) assert.ok(JSON.parse(readFileSync(join(data, name), 'utf8')).version >= 1, name);
  }
}

/** `before` was confirmed by a reply; `flying` was under way, and may or may not have happened. Returns the seconds lost. */
function checkResumed(before, [flying, { seconds = 0 } = {}], found, resumed) {
  assert.deepEqual([found.session, found.prompt.id, found.warnings], [before.session, 'resume', []]);
  assert.ok(!found.outputs.primary && !found.outputs.sparge && !found.outputs.pump, 'everything is off');
  assert.equal(found.additions.length, before.additions.length);
  before.additions.forEach(({ id, status }, at) => {
    assert.ok(STATUSES.indexOf(found.additions[at].status) >= STATUSES.indexOf(status), `${id} is on record`);
  });
  const ahead = found.step.index - before.step.index;
  const timerHolds = before.timer?.state === 'running' && before.timer.remainingSeconds > seconds;
  assert.ok(ahead >= 0 && ahead <= (timerHolds && flying === 'sim/step' ? 0 : 2), 'it is at the right step');
  if (ahead > 0) return 0;
  if (flying === 'sim/step') {
    assert.deepEqual([found.paused, found.extended], [before.paused, before.extended]);
    if (before.stage === 'rest' && !before.paused) assert.equal(resumed.target, before.target);
    if (before.prompt) assert.equal(resumed.prompt?.id, before.prompt.id);
  }
  const lost = (before.timer?.elapsedSeconds ?? 0) - (found.timer?.elapsedSeconds ?? 0);
  assert.ok(lost <= TIMER_SAVE_SECONDS && lost >= -seconds - 1, `the timer lost ${lost} s`);
  return lost;
}

async function checkLogs(service) {
  const { logs } = await service.ok('log/list');
  for (const { id, outcome } of logs.slice(1)) {
    const { summary, events } = JSON.parse((await service.ok('log/export', { id, format: 'json' })).content);
    const additions = events.filter(({ type }) => type === 'addition');
    assert.equal(
      new Set(additions.map((addition) => addition.id)).size,
      5,
      `log ${id} (${outcome}) has every addition`,
    );
    assert.equal(new Set(additions.map((addition) => addition.id + addition.status)).size, additions.length);
    assert.equal(summary.skippedRecords, 0);
  }
  return logs.length;
}

/** `stride` is the most commands between two kills. Throws at the first fault. */
export async function killRepeatedly({ kills, seed, stride }) {
  const random = randomNumbers(seed);
  const data = scratchFolder();
  const tally = { kills: 0, brews: 0, duringWrite: 0, mostSecondsLost: 0, stages: {} };
  const sessions = new Set();
  let service = await startService({ data });
  await service.ok('settings/set', SETTINGS);
  await service.ok('schedule/set', SCHEDULE);
  let state = await service.ok('state/get');
  const send = async (command) => {
    const reply = await service.ok(...command);
    state = reply.state ?? (await service.ok('state/get'));
    if (state.session) sessions.add(state.session.id);
  };

  while (tally.kills < kills) {
    for (let count = random() * stride; count > 0 || state.mode === 'idle'; count--)
      await send(nextCommand(state, random));
    // The commands go on while the kill is on its way, so it lands anywhere in them.
    let [flying, killed] = [['sim/step'], false];
    const killer = sleep(random() * 25).then(() => ((killed = true), service.stop('SIGKILL')));
    while (!killed && state.mode !== 'idle') {
      await send((flying = nextCommand(state, random))).catch((error) => killed || Promise.reject(error));
    }
    await killer;
    if (readdirSync(data).some((name) => name.endsWith('.tmp'))) tally.duringWrite++;
    checkFiles(data);

    const before = state;
    service = await startService({ data });
    const found = (state = await service.ok('state/get'));
    // The brew may have ended just before the kill, which then does not count.
    if (found.mode === 'idle' && (before.mode === 'idle' || before.prompt?.id === 'finish')) continue;
    try {
      await send(['brew/confirm', { prompt: 'resume' }]);
      tally.mostSecondsLost = Math.max(tally.mostSecondsLost, checkResumed(before, flying, found, state));
    } catch (cause) {
      throw new Error(`Kill ${tally.kills + 1}: ${JSON.stringify({ before, flying, found })}`, { cause });
    }
    tally.kills++;
    tally.stages[before.stage] = (tally.stages[before.stage] ?? 0) + 1;
  }
  tally.brews = await checkLogs(service);
  assert.equal(tally.brews, sessions.size, 'one log for each brew');
  await service.stop();
  return tally;
}
