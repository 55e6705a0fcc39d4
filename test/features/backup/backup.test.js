import { execFileSync, spawnSync } from 'node:child_process';
import {
  chownSync,
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import t from 'tap';
import { writeBackup } from '../../../dist/service/features/backup/archive.js';
import { reset, restore } from '../../../dist/service/features/backup/replace.js';
import { cliHere } from '../../helpers/cli-here.js';
import { CLI, cli, freePort, scratchFolder, startService } from '../../helpers/process.js';

const SECRET = 'correct-horse';
const FOREIGN = ['secrets/accounts.json', 'package.json', 'recipes/mine.json', 'logs/notes.txt'];

/** The released fixture, with a secret and some files of the user's own. */
function dataFolder({ brewing = false } = {}) {
  const dir = scratchFolder();
  cpSync(new URL('../../fixtures/data-v1', import.meta.url), dir, { recursive: true });
  if (!brewing) for (const name of ['session.json', 'session.json.bak']) rmSync(join(dir, name));
  mkdirSync(join(dir, 'secrets'));
  for (const name of FOREIGN) writeFileSync(join(dir, name), SECRET);
  return dir;
}

function contents(dir, leftOut = /^backups/) {
  const names = readdirSync(dir, { recursive: true }).filter(
    (name) => !leftOut.test(name) && statSync(join(dir, name)).isFile(),
  );
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(dir, name), 'utf8')]));
}

async function backupOf(dir, logs = true) {
  const path = join(scratchFolder(), 'backup.tar.gz');
  await writeBackup(dir, path, { logs, time: new Date() });
  return path;
}

function fileWith(content) {
  const path = join(scratchFolder(), 'file');
  writeFileSync(path, content);
  return path;
}

/** Unpacks and packs again with the system's tar, as a curious user would. */
function repacked(archive, change = () => {}) {
  const dir = scratchFolder();
  execFileSync('tar', ['-xzf', archive, '-C', dir]);
  change(dir);
  return fileWith(execFileSync('tar', ['-czf', '-', '-C', dir, '.']));
}

const withFile = (name, text) => (dir) => writeFileSync(join(dir, name), text);

t.test('a backup brings settings, schedule, recipes and logs to a new machine, and holds no secret', async (t) => {
  const old = dataFolder();
  const archive = await backupOf(old);
  const plain = gunzipSync(readFileSync(archive));
  t.notOk(plain.includes(SECRET));
  const expected = contents(old, new RegExp(`^(homeassistant|${FOREIGN.join('|')})`));
  for (const form of [archive, fileWith(plain), repacked(archive)]) {
    const fresh = join(scratchFolder(), 'new');
    t.equal((await restore(fresh, form)).before, null);
    t.same(contents(fresh), expected);
  }
});

t.test('a restore replaces what is there, and can be undone', async (t) => {
  const dir = dataFolder();
  const archive = await backupOf(dir);
  const original = contents(dir);
  for (const name of ['settings.json', 'settings.json.bak'])
    withFile(name, '{"version":1,"data":{"boil.power":50}}')(dir);
  cpSync(join(dir, 'logs/000001.jsonl'), join(dir, 'logs/000003.jsonl'));
  const later = contents(dir);
  const { before } = await restore(dir, archive);
  t.same(contents(dir), original);
  await restore(dir, before);
  t.same(contents(dir), later);
  await restore(dir, await backupOf(dataFolder(), false));
  t.same(
    contents(dir),
    { ...original, 'logs/000003.jsonl': later['logs/000003.jsonl'] },
    'one without logs leaves the logs',
  );
});

t.test('a backup with any fault is refused before anything is replaced', async (t) => {
  const dir = dataFolder();
  const archive = await backupOf(dir);
  const bytes = readFileSync(archive);
  const flipped = Buffer.from(bytes);
  flipped[flipped.length - 6] ^= 1;
  const faults = [
    [join(dir, 'absent.tar.gz'), /no such file/],
    [dir, /it is a folder/],
    [fileWith(''), /no backup/],
    [fileWith('<RECIPES/>'.repeat(100)), /no backup/],
    [fileWith(bytes.subarray(0, -200)), /cut short/],
    [fileWith(flipped), /damaged/],
    [
      repacked(archive, withFile('schedule.json', '{"version":1,"data":{"schedule":7}}')),
      /schedule\.json in it is damaged/,
    ],
    [
      repacked(archive, withFile('settings.json', '{"version":99,"data":{}}')),
      /settings\.json is from a newer version/,
    ],
    [repacked(archive, withFile('kettled-backup.json', '{"version":2}')), /backup is from a newer version/],
    [repacked(archive, withFile('settings.json', '{"version":1,"data":{}}')), /settings\.json has changed/],
    [repacked(archive, withFile('session.json', '{}')), /"session\.json", which is no part of a backup/],
    [
      repacked(archive, (folder) => cpSync(join(dir, 'secrets'), join(folder, 'secrets'), { recursive: true })),
      /no part of a backup/,
    ],
    [repacked(archive, (folder) => rmSync(join(folder, 'logs/000002.jsonl'))), /000002\.jsonl" is missing/],
    [repacked(archive, (folder) => rmSync(join(folder, 'kettled-backup.json'))), /has no kettled-backup\.json/],
  ];
  const before = contents(dir);
  for (const [file, cause] of faults)
    await t.rejects(restore(dir, file), new RegExp(`${cause.source}.*Nothing was changed`));
  t.same([contents(dir), existsSync(join(dir, 'backups'))], [before, false]);
});

t.test('a damaged file is backed up from its spare, so the backup can be restored', async (t) => {
  const dir = dataFolder();
  writeFileSync(join(dir, 'settings.json'), '\0\0\0');
  await restore(dir, await backupOf(dir));
  t.match(contents(dir)['settings.json'], /"boil.power":70/);
});

t.test("reset asks first, leaves a backup, and spares the secrets and the user's own files", async (t) => {
  const dir = dataFolder();
  const original = contents(dir);
  const answer = (input) => spawnSync(process.execPath, [CLI, 'reset', '--data', dir], { input, encoding: 'utf8' });
  t.match(answer(''), {
    status: 1,
    stderr: /the recipes, the schedule, the settings and 2 logs.*\[y\/N\][^]*Nothing was changed/,
  });
  t.same(contents(dir), original);
  const [, backup] = /kettled restore (\S+)/.exec(answer('y\n').stdout);
  t.same(Object.keys(contents(dir, /^(backups|homeassistant|settings)/)).sort(), FOREIGN.toSorted());
  t.same(JSON.parse(contents(dir)['settings.json']).data, {});
  t.match(await cliHere(['restore', backup, '--data', dir]), { status: 0, stdout: /^Restored .* and 2 logs/ });
  t.same(contents(dir), original);
});

t.test(
  "what root restores belongs to the folder's owner",
  { skip: process.getuid() !== 0 && 'needs root' },
  async (t) => {
    const dir = scratchFolder();
    chownSync(dir, 4321, 4321);
    const archive = await backupOf(dataFolder());
    await restore(dir, archive);
    await restore(dir, archive);
    t.same([...new Set(readdirSync(dir, { recursive: true }).map((name) => statSync(join(dir, name)).uid))], [4321]);
  },
);

t.test('during a brew, backup and export work, and restore and reset are refused', async (t) => {
  const data = dataFolder({ brewing: true });
  const archive = await backupOf(data);
  const agree = async () => {};
  await t.rejects(restore(data, archive), /interrupted brew is stored.*resume or discard/);
  await t.rejects(reset(data, true, agree), /interrupted brew is stored/);

  const service = await startService({ data });
  await t.rejects(restore(data, archive), /during a brew/);
  await t.rejects(reset(data, true, agree), /during a brew/);
  const { content, filename, files } = await service.ok('backup/create');
  t.match(filename, /^kettled-[\d-]+\.tar\.gz$/);
  t.notOk(files.some((name) => name.startsWith('logs/')));
  const copy = scratchFolder();
  await restore(copy, fileWith(Buffer.from(content, 'base64')));
  t.equal(contents(copy)['settings.json'], contents(data)['settings.json']);

  const target = scratchFolder();
  const [backup, online, offline, refused] = await Promise.all([
    cliHere(['backup', target, '--port', service.port]),
    cli(['log', 'export', 1, '--port', service.port]),
    cliHere(['log', 'export', 1, '--data', data]),
    cliHere(['log', 'delete', 1, '--data', data]),
  ]);
  t.match(backup.stdout, /and 2 logs from the running kettled/);
  t.equal(
    Object.keys((await restore(copy, join(target, readdirSync(target)[0]))).manifest.sha256).length,
    files.length + 2,
  );
  t.match(online.stdout, /temperature_F[^]*Rinsed the kettle/);
  t.equal(offline.stdout, online.stdout);
  t.match(refused, { status: 1, stderr: /kettled is running.*--port/ });

  await service.ok('brew/abort');
  await t.rejects(reset(data, true, agree), /while kettled is running.*stop it/);
  await service.stop();
  t.equal((await cliHere(['log', 'delete', 1, '--data', data])).status, 0);
  await reset(data, false, agree);
  t.same(
    [JSON.parse(contents(data)['settings.json']).data, readdirSync(join(data, 'logs'))],
    [{}, ['000002.jsonl', 'notes.txt']],
  );
});

t.test('the default folder is not passed off as backed up while it is empty', async (t) => {
  const home = scratchFolder();
  mkdirSync(join(home, 'kettled'));
  const env = { XDG_DATA_HOME: home, KETTLED_MQTT_PORT: String(await freePort()) };
  t.match(await cli(['backup'], { cwd: home, env }), { status: 1, stderr: /nothing to back up.*--simulate/ });
});
