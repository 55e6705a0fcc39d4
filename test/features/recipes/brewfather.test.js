import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import t from 'tap';
import { fetchAccount } from '../../../dist/service/features/recipes/brewfather/account.js';
import { BrewfatherApi } from '../../../dist/service/features/recipes/brewfather/api.js';
import { SYNC_LIMITS } from '../../../dist/service/features/recipes/brewfather/limits.js';
import { merge } from '../../../dist/service/features/recipes/brewfather/merge.js';
import { recipeCommands } from '../../../dist/service/features/recipes/commands.js';
import { RecipeDesk } from '../../../dist/service/features/recipes/desk.js';
import { recipesFeature } from '../../../dist/service/features/recipes/feature.js';
import { startKettle } from '../../helpers/kettle.js';
import { cli, startService } from '../../helpers/process.js';
import { KEY, batch, recipe, startBrewfather } from './brewfather-stand-in.js';

const many = (count) => Array.from({ length: count }, (_, index) => recipe(`r${1000 + index}`, `Beer ${index}`));
const names = (kettle) => kettle.engine.retained('recipes');
const boilOf = async (kettle, name, older) => (await kettle.ok('recipe/get', { name, older })).schedule.boil.minutes;
const importOwn = (kettle, name, more) =>
  kettle.ok('recipe/import', Buffer.from(JSON.stringify(recipe('own', name, more))));
const fetchFrom = ({ account }, limits) => fetchAccount(new BrewfatherApi(account, { ...SYNC_LIMITS, ...limits }));

/** The same commands, fetching in this process: to start one for each sync would take most of the tests' time. */
function inThisProcess(service) {
  const desk = new RecipeDesk(service);
  const sync = async () => merge(service, desk, await fetchFrom({ account: service.config.brewfather }));
  return { commands: recipeCommands(() => desk, sync) };
}

async function start(t, contents, feature = inThisProcess) {
  const brewfather = await startBrewfather(t, contents);
  const kettle = await startKettle({ features: [feature], config: { brewfather: brewfather.account } });
  return { brewfather, kettle };
}

t.test('every page comes in, with the planned batches, and a second sync replaces only what has changed', async (t) => {
  const recipes = [...many(101), recipe('x', 'No boil time', { boilTime: null })];
  const batches = [
    batch('a', 12, { ...recipes[0], boilTime: 75 }),
    batch('b', 13, recipes[0], { name: 'Wedding' }),
    batch('c', 11, recipes[0], { status: 'Fermenting' }),
    batch('d', 14, undefined),
  ];
  const { brewfather, kettle } = await start(t, { recipes, batches });
  const first = await kettle.ok('recipe/sync');
  t.strictSame(brewfather.calls, [...Array(3).fill('GET /v2/recipes'), 'GET /v2/batches']);
  t.strictSame(first.saved.slice(100), ['Beer 100', 'Beer 0 (batch 12)', 'Beer 0 (batch 13, Wedding)']);
  t.match(first.refused, [{ name: 'No boil time', error: /no boil time/ }, { error: /no recipe/ }]);
  t.strictSame([await boilOf(kettle, 'Beer 0'), await boilOf(kettle, 'Beer 0 (batch 12)')], [60, 75]);

  const after = await kettle.powerCut();
  await after.ok('recipe/load', 'Beer 70');
  recipes[70].boilTime = 90;
  recipes[71]._timestamp_ms = 1;
  batches[0].status = 'Brewing';
  const second = await after.ok('recipe/sync');
  t.strictSame([second.saved, second.replaced, second.unchanged.length], [['Beer 70'], ['Beer 70'], 101]);
  t.strictSame(second.notes, ['"Beer 70" has changed since it was loaded: load it again to brew the new version.']);
  t.strictSame([await boilOf(after, 'Beer 70'), await boilOf(after, 'Beer 70', 1)], [90, 60]);
  t.equal(await boilOf(after, 'Beer 0 (batch 12)'), 75, 'a batch stays for its brew day');
  const { gzip } = await after.ok('recipe/original', 'Beer 70');
  t.strictSame(JSON.parse(gunzipSync(Buffer.from(gzip, 'base64'))), [recipes[70]]);

  await after.ok('recipe/restore', 'Beer 70');
  const writes = after.store.saves.length;
  t.strictSame((await after.ok('recipe/sync')).saved, [], 'a restored version is left alone');
  t.equal(after.store.saves.length, writes, 'and the card is not written');
  recipes[70].boilTime = 60;
  t.strictSame((await after.ok('recipe/sync')).saved, ['Beer 70'], 'a change that is undone is a change');
});

t.test('namesakes, renames and deletions in Brewfather lose nothing, and mix nothing up', async (t) => {
  const all = ['Stout', 'Stout', 'Stout (2)', 'Left', 'Right', 'Mild', 'Bock'];
  const recipes = all.map((name, index) => recipe(`r${index}`, name, { boilTime: 60 + index }));
  const { brewfather, kettle } = await start(t, { recipes });
  const first = await kettle.ok('recipe/sync');
  t.strictSame(first.saved, all.with(1, 'Stout (3)'));
  t.match(first.warnings.find(({ name }) => name === 'Stout (3)').warnings, [/several of this name/]);

  brewfather.recipes = [
    { ...recipes[1], boilTime: 71 },
    { ...recipes[2], name: 'Porter' },
    { ...recipes[3], name: 'Right' },
    { ...recipes[4], name: 'Left' },
    { ...recipes[5], boilTime: null },
    recipe('new', 'Bock', { boilTime: 99 }),
  ];
  const { refused, notes } = await kettle.ok('recipe/sync');
  t.match(refused, [{ name: 'Mild', error: /version from before is kept/ }]);
  t.strictSame(notes, ['No longer in Brewfather, and kept here: "Stout".']);
  const shelf = {};
  for (const { name, older } of await kettle.ok('recipe/list')) {
    shelf[name] = await Promise.all(Array.from({ length: older + 1 }, (_, back) => boilOf(kettle, name, back)));
  }
  t.strictSame(shelf, {
    Bock: [99, 66],
    Left: [64, 64],
    Mild: [65],
    Porter: [62, 62],
    Right: [63, 63],
    Stout: [60],
    'Stout (3)': [71, 61],
  });
});

t.test("the brewer's own recipes are never replaced", async (t) => {
  const long = 'L'.repeat(300);
  const recipes = [
    recipe('a', 'Mine'),
    recipe('b', 'Same'),
    recipe('c', 'Edited'),
    recipe('d', long),
    recipe('e', long),
  ];
  const { kettle } = await start(t, { recipes });
  await importOwn(kettle, 'Mine', { boilTime: 70 });
  await importOwn(kettle, 'Same');
  t.match((await kettle.ok('recipe/sync')).saved, ['Mine (Brewfather)', /^Same$/, /^Edited$/, /L$/, /L \(2\)$/]);
  await importOwn(kettle, 'Edited', { boilTime: 80 });
  await kettle.ok('recipe/delete', 'Same');
  t.strictSame((await kettle.ok('recipe/sync')).saved, ['Same']);
  for (const boilTime of [90, 95]) {
    recipes[0].boilTime = recipes[2].boilTime = boilTime;
    t.strictSame((await kettle.ok('recipe/sync')).saved, ['Mine (Brewfather)', 'Edited (Brewfather)']);
  }
  const boils = await Promise.all(['Mine', 'Edited', 'Edited (Brewfather)'].map((name) => boilOf(kettle, name)));
  t.strictSame(boils, [70, 80, 95]);
});

t.test('a key with one scope brings that half, and says so', async (t) => {
  const batches = [batch('a', 1, recipe('r', 'Stout'))];
  const { brewfather, kettle } = await start(t, { recipes: [recipe('r', 'Stout')], batches, scopes: ['recipes'] });
  t.match(await kettle.ok('recipe/sync'), { saved: ['Stout'], notes: [/lacks the scope Read Batches/] });
  brewfather.scopes = ['batches'];
  const { saved, notes } = await kettle.ok('recipe/sync');
  t.strictSame(saved, ['Stout (batch 1)']);
  t.match(notes.join(), /^Only planned batches.*Read Recipes\.$/, 'recipes that were not seen are not called deleted');
});

t.test('a sync that fails half way changes nothing, and after a 429 Brewfather is left alone', async (t) => {
  const { brewfather, kettle } = await start(t, { recipes: many(2) }, recipesFeature);
  const before = new Map(kettle.store.texts);
  brewfather.fault = (response, { pathname }) => pathname.endsWith('batches') && response.writeHead(503).end();
  const [reply, twin] = await Promise.all([kettle.send('recipe/sync'), kettle.send('recipe/sync')]);
  t.match(reply, { code: 'failed', error: /HTTP 503.*Nothing was changed\.$/ });
  t.strictSame([twin, brewfather.calls.length], [reply, 2], 'two at once share their calls');
  brewfather.fault = (response) => response.writeHead(429, { 'retry-after': 1800 }).end();
  for (const press of ['first', 'second']) {
    t.match(await kettle.send('recipe/sync'), { code: 'rate-limited', error: /try again in 30 min/ }, press);
  }
  t.equal(brewfather.calls.length, 3);
  t.strictSame([kettle.store.texts, names(kettle), kettle.errors], [before, [], []]);
});

t.test('an account with nothing to brew, and a kettle with no account, say so', async (t) => {
  const { brewfather, kettle } = await start(t);
  t.match(await kettle.ok('recipe/sync'), { notes: [/nothing to bring in/] });
  brewfather.fault = (response) => response.end('[null, {"_id":"a","name":"Bare"}]');
  t.match(await kettle.send('recipe/sync'), { code: 'invalid', error: /^Nothing was saved.*"Entry 1".*"Bare"/ });
  const alone = await startKettle({ features: [recipesFeature] });
  t.match(await alone.send('recipe/sync'), { code: 'wrong-state', error: /not set up: add "brewfather/ });
  t.strictSame([kettle.engine.info().brewfather, alone.engine.info().brewfather], [true, false]);
});

t.test('each fault has one clear message, without the key', async (t) => {
  const brewfather = await startBrewfather(t, { recipes: many(60) });
  const elsewhere = await startBrewfather(t);
  const status = (code, headers) => (response) => response.writeHead(code, headers).end(KEY);
  const body = (text) => (response) => response.end(text);
  const dates = { date: 'Mon, 01 Jan 2001 00:00:00 GMT', 'retry-after': 'Mon, 01 Jan 2001 00:01:00 GMT' };
  const refuses = async (from, code, message, limits) => {
    const error = await fetchFrom(from, limits).catch((thrown) => thrown);
    t.match({ code: error.code, message: error.message }, { code, message }, String(message));
    t.notMatch(error.message, KEY);
  };
  for (const [fault, code, message, limits] of [
    [status(403), 'forbidden', /scopes Read Recipes and Read Batches/],
    [(response, url) => url.searchParams.has('start_after') && status(401)(response), 'forbidden', /part of the way/],
    [status(429), 'rate-limited', /try again later/],
    [status(429, dates), 'rate-limited', /try again in 60 s/],
    [status(429, { 'retry-after': 0 }), 'rate-limited', /rate limit/],
    [status(302, { location: `${elsewhere.account.url}/v2/recipes` }), 'failed', /a redirect.*HTTP 302/],
    [status(404), 'failed', /HTTP 404.*brewfather.url/],
    [body(`<html>${KEY}</html>`), 'failed', /Wi-Fi login page/],
    [body(`{"message":"${KEY}"}`), 'failed', /not the list/],
    [body(''), 'failed', /not the list/],
    [body('['.repeat(100_000) + ']'.repeat(100_000)), 'failed', /not the list/],
    [body(JSON.stringify(many(50))), 'failed', /not the list/],
    [body('[{"_id":"a"},{"_i'), 'failed', /cut off/],
    [(response) => response.destroy(), 'failed', /cut off/],
    [(response) => [response.write('[]', () => response.destroy())], 'failed', /cut off/],
    [() => true, 'failed', /too slow \(nothing came/, { silenceSeconds: 0.02 }],
    [(response) => [response.write('[')], 'failed', /too slow \(one reply took/, { pageSeconds: 0.05 }],
    [(response) => [response.write(Buffer.alloc(17 * 1024 * 1024, ' '))], 'too-large', /16 MiB in one reply/],
    [null, 'too-large', /MiB in all/, { totalBytes: JSON.stringify(many(55)).length }],
    [null, 'too-large', /limit of 55 recipes/, { items: 55 }],
  ]) {
    brewfather.fault = fault;
    await refuses(brewfather, code, message, limits);
  }
  t.strictSame(elsewhere.calls, [], 'the key does not follow a redirect');
  await refuses({ account: { ...brewfather.account, apiKey: `${KEY}2` } }, 'forbidden', /refused the API key/);
  elsewhere.close();
  await refuses(elsewhere, 'failed', /Cannot reach Brewfather at 127.0.0.1:\d+ \(ECONNREFUSED\)/);
});

t.test('a short Retry-After is sat out, and the same page asked for again', async (t) => {
  const brewfather = await startBrewfather(t, { recipes: many(100) });
  brewfather.fault = (response) => brewfather.calls.length === 2 && response.writeHead(429, { 'retry-after': 0 }).end();
  const { items } = await fetchFrom({ account: { ...brewfather.account, url: `${brewfather.account.url}/v2/` } });
  t.equal(items.length, 100);
});

t.test('the command line syncs, and a sync that hangs holds up neither a brew nor the shutdown', async (t) => {
  const brewfather = await startBrewfather(t, { recipes: [recipe('a', 'Stout')] });
  const env = { KETTLED_BREWFATHER: JSON.stringify(brewfather.account), LOG_LEVEL: 'trace' };
  const service = await startService({ env });
  await service.ok('recipe/sync');
  brewfather.recipes.push(recipe('b', 'Mild'));
  t.match(await cli(['recipe', 'sync', '--port', service.port]), {
    status: 0,
    stdout: /^Saved Mild\n.*1 unchanged\n$/s,
  });

  await new Promise((resolve) => {
    brewfather.fault = () => [resolve()];
    service.client.publish('kettled/brewery/cmd/recipe/sync', '');
  });
  await service.ok('recipe/load', 'Stout');
  await service.ok('brew/start');
  const replies = () => service.messages.filter(({ topic }) => topic === 'reply/recipe/sync');
  t.equal(replies().length, 2, 'the third is still waiting');
  t.equal(await service.stop(), 0);

  const files = readdirSync(service.data, { recursive: true }).filter((name) => name.endsWith('.json'));
  const stored = files.map((name) => readFileSync(join(service.data, name), 'utf8'));
  t.notMatch([service.output(), JSON.stringify(service.messages), ...stored].join(), KEY);
});
