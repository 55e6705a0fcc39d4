import { channel } from 'node:diagnostics_channel';
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import t from 'tap';
import { recipesFeature } from '../../../dist/service/features/recipes/feature.js';
import { WATCH_FORMAT } from '../../../dist/service/features/recipes/stored.js';
import { WatchedFolder } from '../../../dist/service/features/recipes/watch.js';
import { Store } from '../../../dist/service/store/store.js';
import { cliHere } from '../../helpers/cli-here.js';
import { startKettle } from '../../helpers/kettle.js';
import { cli, scratchFolder, startService } from '../../helpers/process.js';
import { SAMPLES, beerXml } from './samples.js';

const start = () => startKettle({ features: [recipesFeature] });
const names = (kettle) => kettle.engine.retained('recipes');
const parts = (kettle) => kettle.store.list('recipes');

t.test('an import saves what can be brewed, under names in any script', async (t) => {
  const kettle = await start();
  t.strictSame(names(kettle), []);
  const odd = ['../../etc/passwd', '123', '__proto__', 'a/b+#', '麦酒 🍺'];
  const file = beerXml(...odd.map((name) => ({ name })), { name: 'Extract', steps: [] }, { name: '123', boil: 90 });
  const { saved, refused, warnings } = await kettle.ok('recipe/import', file);
  t.strictSame(saved, [...odd, '123 (2)']);
  t.match(refused, [{ name: 'Extract', error: /no mash/ }]);
  t.match(warnings, [{ name: '123 (2)', warnings: [/several of this name/] }]);
  const after = await kettle.powerCut();
  t.strictSame(names(after), saved.toSorted());
  for (const name of saved) t.equal((await after.ok('recipe/load', name)).schedule.name, name);
  t.match(parts(after), [/^recipes\/[\da-f]+-original-0$/, /^recipes\/[\da-f]+-recipes-0$/]);
  t.strictSame(gunzipSync(Buffer.from((await after.ok('recipe/original', '123')).gzip, 'base64')), file);
});

t.test('a refused file or command changes nothing', async (t) => {
  const kettle = await start();
  await kettle.ok('recipe/import', SAMPLES.beerXml);
  const before = new Map(kettle.store.texts);
  for (const [command, payload, code, error] of [
    ['recipe/import', SAMPLES.beerXml.slice(0, -20), 'invalid', /truncated/],
    ['recipe/save', {}, 'wrong-state', /recipe\/preview/],
    ['recipe/import', beerXml({ boil: '' }), 'invalid', /Nothing was saved.*no boil time/],
    ['recipe/save', { file: 'other', boilMinutes: 60 }, 'wrong-state', /Another file/],
    ['recipe/load', 'pale', 'not-found', /It has "Garage Pale Ale"/],
    ['recipe/load', {}, 'invalid', /name is missing/],
    ['recipe/delete', 'Stout', 'not-found', /no recipe "Stout"/],
    ['recipe/restore', 'Garage Pale Ale', 'not-found', /no older version/],
  ]) {
    t.match(await kettle.send(command, payload), { status: 'error', code, error });
  }
  t.strictSame(kettle.store.texts, before);
});

t.test('importing over a name says so, and the older version comes back', async (t) => {
  const kettle = await start();
  const boil = async (older) => (await kettle.ok('recipe/get', { name: 'Test', older })).schedule.boil.minutes;
  t.strictSame((await kettle.ok('recipe/import', beerXml({ boil: 60 }))).replaced, []);
  t.strictSame((await kettle.ok('recipe/import', beerXml({ boil: 90 }))).replaced, ['Test']);
  await kettle.ok('recipe/import', beerXml({ boil: 90 }));
  t.match(await kettle.ok('recipe/list'), [{ name: 'Test', older: 1 }], 'the same file again is no new version');
  await kettle.ok('recipe/restore', 'Test');
  t.strictSame([await boil(0), await boil(1)], [60, 90]);
  for (let minutes = 1; minutes <= 8; minutes++) await kettle.ok('recipe/import', beerXml({ boil: minutes }));
  t.strictSame([await boil(5), parts(kettle).length], [3, 12], 'five older ones are kept');
  await kettle.ok('recipe/delete', 'Test');
  t.strictSame([names(kettle), parts(kettle)], [[], []]);
});

t.test('what a recipe lacks can be supplied, and sound ones beside it are left as they are', async (t) => {
  const kettle = await start();
  await kettle.ok('recipe/preview', beerXml({ name: 'A' }, { name: 'B', steps: [] }, { name: 'C', boil: '' }));
  t.strictSame(names(kettle), []);
  t.match(await kettle.send('recipe/load', { unsaved: true }), { error: /3 recipes: name one/ });
  await kettle.ok('recipe/load', { unsaved: true, name: 'B', boilOnly: true });
  t.match(kettle.engine.schedule(), { name: 'B', mashOut: null });
  await kettle.ok('recipe/save', { mash: [{ temperature: '149F', minutes: 45 }], boilMinutes: 70 });
  const outline = async (name, more) => {
    const { rests, boil } = (await kettle.ok('recipe/get', { name, ...more })).schedule;
    return [rests[0]?.temperature, boil.minutes];
  };
  t.strictSame(
    [await outline('A'), await outline('B'), await outline('C')],
    [
      [66, 60],
      [65, 60],
      [66, 70],
    ],
  );
  t.strictSame(await outline('B', { boilOnly: true }), [undefined, 60]);
});

t.test('the strike follows the options until the brew starts', async (t) => {
  let kettle = await start();
  await kettle.ok('recipe/import', beerXml({}));
  await kettle.ok('recipe/load', 'Test');
  await kettle.ok('recipe/delete', 'Test');
  kettle = await kettle.powerCut();
  const strikeAfter = async (equipmentAdjust) => {
    await kettle.ok('settings/set', { recipe: { equipmentAdjust } });
    return kettle.engine.schedule().strike;
  };
  t.equal(await strikeAfter(1), 73.4);
  await kettle.ok('brew/start');
  t.equal(await strikeAfter(2), 73.4, 'a running brew keeps its own');
  await kettle.ok('brew/abort');
  t.equal(kettle.engine.schedule().strike, 74.4, 'the next brew has the change');
  await kettle.ok('schedule/set/strike', '70');
  t.equal(await strikeAfter(3), 70, "the brewer's own value stays");
  await kettle.ok('schedule/set/water.mashLitres', '4 gal');
  t.match(await kettle.ok('schedule/set/boil.minutes', '1h 30min'), {
    water: { mashLitres: 15.142 },
    boil: { minutes: 90 },
  });
  t.strictSame(kettle.errors, []);
});

t.test('commands sent without waiting keep their order', async (t) => {
  const kettle = await start();
  await Promise.all([kettle.ok('recipe/import', beerXml({ name: 'A' }, { name: 'B' })), kettle.ok('recipe/load', 'A')]);
  await Promise.all([kettle.ok('recipe/load', 'B'), kettle.ok('brew/start')]);
  t.equal(kettle.state.session.name, 'B');
  t.match(await kettle.send('recipe/load', 'A'), { code: 'wrong-state' });
});

t.test('a thousand recipes are a dozen files', async (t) => {
  const kettle = await start();
  const file = beerXml(...Array.from({ length: 1000 }, (_, n) => ({ name: `Beer ${n}`, boil: n + 1 })));
  t.match(await kettle.send('recipe/import', file.subarray(0, -3)), { code: 'invalid', error: /truncated/ });
  const before = kettle.store.saves.length;
  t.equal((await kettle.ok('recipe/import', file)).saved.length, 1000);
  t.equal(kettle.store.saves.length - before, 12);
  t.equal((await kettle.ok('recipe/load', 'Beer 777')).schedule.boil.minutes, 778);
});

t.test('a large file is read like a small one, and a reader that dies costs only that import', async (t) => {
  const kettle = await start();
  const recipes = [{ name: '麦酒 🍺' }, { name: 'Extract', steps: [] }, { name: 'Odd', boil: 'soon' }];
  const large = beerXml(...recipes.map((one) => ({ ...one, extra: `<NOTES>${'ö'.repeat(50_000)}</NOTES>` })));
  const preview = async (file) => (await kettle.ok('recipe/preview', file)).recipes;
  t.strictSame(await preview(large), await preview(beerXml(...recipes)));

  const [children, born] = [channel('child_process'), []];
  const killAtBirth = ({ process: child }) => (born.push(child), child.once('spawn', () => child.kill('SIGKILL')));
  children.subscribe(killAtBirth);
  t.match(await kettle.send('recipe/import', large), { code: 'failed', error: /cut off \(SIGKILL\): send it again/ });
  children.unsubscribe(killAtBirth);
  t.strictSame([born.length, names(kettle)], [1, []]);
  t.strictSame((await kettle.ok('recipe/import', large)).saved, ['麦酒 🍺']);
});

t.test('the watched folder waits for a whole file, and says why it refuses one', async (t) => {
  const [kettle, folder] = [await start(), scratchFolder()];
  let watched = new WatchedFolder(kettle.engine, folder);
  const poll = async (times) => {
    for (let n = 0; n < times; n++) await watched.poll();
  };
  const warning = () => kettle.state.warnings.find(({ id }) => id === 'recipe-folder')?.text;
  const [path, note] = [join(folder, 'ale.xml'), join(folder, 'ale.xml.refused.txt')];

  writeFileSync(join(folder, 'other.xml.part'), beerXml({}));
  writeFileSync(path, SAMPLES.beerXml.slice(0, 500));
  await poll(6);
  t.strictSame([names(kettle), warning()], [[], undefined], 'a slow copy is waited for');
  await poll(6);
  t.match(warning(), /ale.xml.*truncated/);
  t.match(readFileSync(note, 'utf8'), /truncated/);
  writeFileSync(path, SAMPLES.beerXml);
  await poll(3);
  t.strictSame([names(kettle), warning(), existsSync(note)], [['Garage Pale Ale'], undefined, false]);

  await kettle.ok('recipe/delete', 'Garage Pale Ale');
  watched = new WatchedFolder(kettle.engine, folder);
  await poll(4);
  t.strictSame(names(kettle), [], 'a restart does not bring back a deleted recipe');
  writeFileSync(path, beerXml({ name: 'Good' }, { name: 'Extract', steps: [] }));
  await poll(3);
  t.match(warning(), /1 saved.*Extract.*no mash/);
  rmSync(path);
  await poll(1);
  t.strictSame([names(kettle), warning(), existsSync(note)], [['Good'], undefined, false]);
  writeFileSync(join(folder, 'lagers.bsmx'), SAMPLES.beerSmith);
  writeFileSync(join(folder, 'pils.json'), SAMPLES.brauhelfer);
  await poll(3);
  t.strictSame(names(kettle), ['Garage Märzen', 'Garage Pils', 'Good']);
});

// The fixture is a library that version 0.1.0 made from its watched folder, and the schedules that it gave.
t.test('a recipe saved by version 0.1.0 gives the schedule that it gave, until it is imported again', async (t) => {
  const fixture = new URL('../../fixtures/recipes-v1/', import.meta.url);
  const schedules = JSON.parse(readFileSync(new URL('schedules.json', fixture)));
  const [dir, troubles] = [scratchFolder(), []];
  cpSync(new URL('data', fixture), dir, { recursive: true });
  const store = await Store.open(dir, (id, text) => troubles.push(text));
  const kettle = await startKettle({ store, features: [recipesFeature] });
  const schedule = async (name, older) => (await kettle.ok('recipe/get', { name, older })).schedule;
  const all = () => Promise.all(schedules.map(({ name }) => schedule(name)));
  for (const infusions of ['heat', 'ask']) {
    await kettle.ok('settings/set', { recipe: { infusions } });
    t.strictSame([await all(), kettle.engine.schedule()], [schedules, schedules[0]], infusions);
  }
  t.match(
    store.file('recipe-watch', WATCH_FORMAT).load(),
    [
      { name: 'four.xml', stamp: /./ },
      { name: 'lagers.bsmx', stamp: /^$/ },
    ],
    'only the file that was refused for its format is looked at again',
  );

  const file = gunzipSync(Buffer.from((await kettle.ok('recipe/original', 'Infusions')).gzip, 'base64'));
  await kettle.ok('recipe/preview', file);
  t.strictSame((await kettle.ok('recipe/save', 'Infusions')).replaced, ['Infusions']);
  const [again, ...others] = await all();
  t.hasStrict(again, { water: { mashLitres: 7, spargeLitres: 10 }, rests: [{}, { infusion: { litres: 12 } }, {}] });
  t.strictSame(others, schedules.slice(1), 'the others from that file are as they were');
  t.strictSame(await schedule('Infusions', 1), schedules[0], 'and so is the older version');
  await kettle.ok('recipe/import', file);
  t.strictSame((await schedule('Sour')).sour, { temperature: 35, minutes: 2160 });
  for (const { name } of schedules) await kettle.ok('recipe/delete', name);
  t.strictSame(parts(kettle), []);
  await kettle.close();
  await store.close();
  t.strictSame([troubles, kettle.errors], [[], []]);
});

t.test('from the command line, and through a kill', async (t) => {
  const file = join(scratchFolder(), 'extract.txt');
  writeFileSync(file, beerXml({ name: 'Extract', steps: [] }));
  const refused = await cliHere(['recipe', 'show', file, '--json']);
  t.equal(refused.status, 1);
  t.match(JSON.parse(refused.stdout), [{ name: 'Extract', error: /--boil-only/ }]);
  t.match(await cli(['recipe', 'show', file, '--mash', '152F:60']), {
    status: 0,
    stdout: /Rest 1 +66.7 °C for 60 min/,
  });
  t.match(await cliHere(['recipe', 'show', file, '--mash', '66:1h', '--measures', 'us']), {
    stdout: /Malt, 11.02 lb\n[^]*66 °C for 60 min/,
  });
  t.match(await cliHere(['recipe', 'show', file, '--mash', '66']), { status: 2, stderr: /66:60/ });

  let service = await startService();
  const recipe = (...args) => cliHere(['recipe', ...args, '--port', service.port, '--data', service.data]);
  t.match(await recipe('import', file, '--boil-only'), { status: 0, stdout: /^Saved Extract/ });
  await service.stop('SIGKILL');
  service = await startService({ data: service.data });
  t.strictSame((await service.latest('recipes')).json, ['Extract']);
  t.match(await recipe('load', 'Extract'), { status: 0, stdout: /Boil +60 min\n.*grain is left out.*\nLoaded/ });
  t.match(await recipe('delete', 'Stout'), { status: 1, stderr: /no recipe "Stout"/ });
  await service.stop();
});
