// test/fixtures/cuts-v1 is what version 0.1.0 stored on a simulated 8 L kettle. Never edit it.
// - folders.json.br has the whole data folder at each cut of one brew, what that version showed on opening it and on
//   resuming, and its listing, summary and CSV of each earlier log. A file is an index into `texts`.
// - backup.tar.gz is that version's `kettled backup`, made in the boil.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { brotliDecompressSync } from 'node:zlib';
import { logbookFeature } from '../../dist/service/features/logbook/feature.js';
import { recipesFeature } from '../../dist/service/features/recipes/feature.js';
import { Store } from '../../dist/service/store/store.js';
import { startKettle } from '../helpers/kettle.js';
import { scratchFolder } from '../helpers/process.js';

const fixture = (name) => fileURLToPath(new URL(`../fixtures/cuts-v1/${name}`, import.meta.url));
export const BACKUP = fixture('backup.tar.gz');
export const RELEASED = JSON.parse(brotliDecompressSync(readFileSync(fixture('folders.json.br'))));
const CUT_LOG = 'logs/000005.jsonl';

export function folderAt({ files }) {
  const dir = scratchFolder();
  for (const [name, index] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), RELEASED.texts[index]);
  }
  return dir;
}

/** `end` closes it, and resolves to whatever the store or the engine complained of. */
export async function openFolder(dir, options = {}) {
  const warnings = [];
  const store = await Store.open(dir, (id, text) => text && warnings.push(text));
  const features = [recipesFeature, logbookFeature];
  const kettle = await startKettle({ store, features, kettle: { litres: 8, grainKg: 2 }, ...options });
  kettle.end = async () => {
    await kettle.close();
    await store.close();
    return [...warnings, ...kettle.errors];
  };
  return kettle;
}

const viewOf = ({ stage, prompt, paused, target, timer, additions, alarms, session }) => ({
  stage,
  prompt: prompt?.id ?? null,
  paused,
  target,
  timer: timer && {
    state: timer.state,
    elapsedSeconds: timer.elapsedSeconds,
    remainingSeconds: timer.remainingSeconds,
  },
  additions: additions.map(({ name, status }) => `${name} ${status}`),
  alarms: alarms.map(({ id }) => id),
  session,
});

export async function resumeFrom(t, cut) {
  const kettle = await openFolder(folderAt(cut));
  t.same(viewOf(kettle.state), cut.opened, 'it opens as it did then');
  t.notOk(Object.values(kettle.state.outputs).includes(true), 'with everything off');
  await kettle.ok('brew/confirm', 'resume');
  t.same(viewOf(kettle.state), cut.resumed, 'and resumes where it did then');
  return kettle;
}

export async function finishFrom(t, cut) {
  const kettle = await resumeFrom(t, cut);
  if (cut.resumed.alarms.length > 0) await kettle.ok('alarm/clear');
  if (cut.resumed.paused) await kettle.ok('brew/resume');
  if (cut.standing === 'extended' || cut.place.startsWith('iodine-extension')) await kettle.ok('brew/skip');
  await kettle.brewUntil('done', { hours: 3 });
  const raised = kettle.events.filter(({ type }) => type === 'alarm');
  t.same(raised, []);
  t.has((await kettle.ok('log/list')).logs, [{ id: '5', outcome: 'done' }, ...RELEASED.logs.map((log) => log.listing)]);
  t.has(await kettle.ok('log/summary'), { skippedRecords: 0, rests: [{ target: 52 }, {}] });
  t.same(await kettle.end(), []);
  t.ok(
    readFileSync(join(kettle.store.dir, CUT_LOG), 'utf8').startsWith(RELEASED.texts[cut.files[CUT_LOG]]),
    'its log only grew',
  );
}
