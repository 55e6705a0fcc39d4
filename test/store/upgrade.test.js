// test/fixtures/data-v1 is what version 0.1.0 left when it was killed half-way through a simulated boil.
// Every later version must open it whole. Never edit it: when a format changes, add a folder beside it.
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { writeBackup } from '../../dist/service/features/backup/archive.js';
import { reset, restore } from '../../dist/service/features/backup/replace.js';
import { logbookFeature } from '../../dist/service/features/logbook/feature.js';
import { recipesFeature } from '../../dist/service/features/recipes/feature.js';
import { Store } from '../../dist/service/store/store.js';
import { startKettle } from '../helpers/kettle.js';
import { scratchFolder } from '../helpers/process.js';
import { BACKUP, RELEASED, finishFrom, folderAt, openFolder, resumeFrom } from './cuts.js';

t.test('a data folder from version 0.1.0 opens whole, and its brew can be finished', async (t) => {
  const dir = scratchFolder();
  cpSync(new URL('../fixtures/data-v1', import.meta.url), dir, { recursive: true });
  const warnings = [];
  const store = await Store.open(dir, (id, text) => warnings.push(text));
  const kettle = await startKettle({ store, features: [recipesFeature, logbookFeature] });

  t.match(await kettle.ok('settings/get'), {
    boil: { power: 70 },
    display: { unit: 'F' },
    probes: { offsets: { kettle: 0.3 } },
  });
  t.match(kettle.state, { stage: 'boil', prompt: { id: 'resume' }, timer: { remainingSeconds: 1809 } });
  t.same(
    kettle.state.additions.map(({ name, status }) => `${name} ${status}`),
    ['Magnum added', 'Irish moss waiting', 'Cascade waiting', 'Citra waiting'],
  );
  await kettle.brewUntil('done');

  t.match((await kettle.ok('log/list')).logs, [
    { id: '2', name: 'Garage Pale Ale', outcome: 'done' },
    { id: '1', outcome: 'stopped', seconds: 1200, kwh: 0.4 },
  ]);
  t.match(await kettle.ok('log/summary'), {
    skippedRecords: 0,
    rests: [{ target: 66, actualSeconds: 3600 }],
    gravities: [{ gravity: 1.048 }],
  });
  t.match((await kettle.ok('log/export', { id: 1 })).content, /Note: Rinsed the kettle/);
  const schedule = await kettle.ok('schedule/get');
  t.match(JSON.stringify(schedule), /"strike":70\.32/);
  t.same(kettle.engine.retained('recipes'), ['Garage Pale Ale']);
  await kettle.ok('recipe/load', 'Garage Pale Ale');
  t.same(await kettle.ok('schedule/get'), schedule);
  await kettle.ok('recipe/original', 'Garage Pale Ale');

  await kettle.close();
  await store.close();
  t.same([warnings, kettle.errors], [[], []]);
});

t.test(
  'infusions are left to the element in a folder or backup from version 0.1.0, and asked for in any other',
  async (t) => {
    const released = (kept) => {
      const dir = scratchFolder();
      const filter = (path) => path.endsWith('data-v1') || kept.test(path.split('data-v1')[1]);
      cpSync(new URL('../fixtures/data-v1', import.meta.url), dir, { recursive: true, filter });
      return dir;
    };
    const infusions = async (dir, work) => {
      const store = await Store.open(dir, () => {});
      const kettle = await startKettle({ store });
      await work?.(kettle);
      const { recipe } = await kettle.ok('settings/get');
      await kettle.close();
      await store.close();
      return recipe.infusions;
    };
    const restored = async (from, to) => {
      const archive = join(scratchFolder(), 'backup.tar.gz');
      await writeBackup(from, archive, { logs: false, time: new Date() });
      await restore(to, archive);
      return infusions(to);
    };

    for (const kept of [/settings/, /homeassistant/, /logs/])
      t.equal(await infusions(released(kept)), 'heat', String(kept));
    const used = released(/schedule/);
    await infusions(used);
    rmSync(join(used, 'schedule.json'));
    t.equal(await infusions(used), 'heat', 'once the old files are gone too');
    await infusions(used, (kettle) => kettle.ok('settings/set/recipe.infusions', 'ask'));
    t.equal(await infusions(used), 'ask', "until it is the brewer's choice");

    const fresh = scratchFolder();
    await infusions(fresh, (kettle) => kettle.ok('schedule/set', { boil: { minutes: 60 } }));
    t.equal(await infusions(fresh), 'ask');
    t.equal(await restored(fresh, released(/homeassistant|logs/)), 'ask', 'a new backup in an old folder');
    t.equal(await restored(released(/recipes/), fresh), 'heat', 'an old backup in a new folder');
    const wiped = released(/settings|homeassistant|logs/);
    await reset(wiped, false, async () => {});
    t.equal(await infusions(wiped), 'ask', 'after a reset');
  },
);

t.test('a brew that it left in any stage, going, paused, stopped or at a prompt, resumes where it was', async (t) => {
  // Each place once, in one standing after another, and the rarer ones. cuts.sweep.js finishes the brew from every cut.
  const usual = ['going', 'paused', 'stopped'];
  const places = [...new Set(RELEASED.cuts.map(({ place }) => place))];
  for (const cut of RELEASED.cuts) {
    if (usual.includes(cut.standing) && cut.standing !== usual[places.indexOf(cut.place) % usual.length]) continue;
    await t.test(`${cut.place}, ${cut.standing}`, async (t) => {
      if (!usual.includes(cut.standing)) return finishFrom(t, cut);
      t.same(await (await resumeFrom(t, cut)).end(), []);
    });
  }
});

t.test('its folder and its backup give the same settings, schedule, recipes and logs as they did then', async (t) => {
  const restored = scratchFolder();
  await restore(restored, BACKUP);
  for (const dir of [restored, folderAt(RELEASED.cuts.at(-1))]) {
    const kettle = await openFolder(dir);
    t.has(await kettle.ok('settings/get'), RELEASED.settings);
    t.same(await kettle.ok('schedule/get'), RELEASED.schedule);
    t.same(kettle.engine.retained('recipes'), RELEASED.recipes);
    t.equal((await kettle.ok('log/list')).logs.length, 5);
    for (const { listing, summary, csv } of RELEASED.logs) {
      t.has(await kettle.ok('log/summary', { id: listing.id }), summary);
      t.equal((await kettle.ok('log/export', { id: listing.id, format: 'csv' })).content, csv);
    }
    t.match((await kettle.ok('log/export', { id: 5, format: 'csv' })).content, /Magnum/, 'the brew that was running');
    if (dir === restored) await kettle.ok('brew/start');
    await kettle.brewUntil('done');
    t.same(await kettle.end(), []);
  }
});
