// A full and a read-only disk, for real: this file runs itself again in a mount namespace of its own, on a tmpfs.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cli, scratchFolder, startService } from '../helpers/process.js';

const BOIL = { name: 'Extract', boil: { minutes: 60, additions: [{ name: 'Saaz', minutes: 45 }] } };
const MOUNT = 'mount -t tmpfs -o size=1m tmpfs "$0" && exec "$@"';
const [data] = process.argv.slice(2);
const inNamespace = (command, options) => spawnSync('unshare', ['-rm', 'sh', '-c', MOUNT, ...command], options);

if (!data && inNamespace([scratchFolder(), 'true']).status === 0) {
  const dir = scratchFolder();
  process.exit(
    inNamespace([dir, process.execPath, fileURLToPath(import.meta.url), dir], { stdio: 'inherit' }).status ?? 1,
  );
}

const { default: t } = await import('tap');
const skip = !data && 'this user cannot mount a tmpfs in a namespace of its own (unshare -rm)';

const remount = (mode) => execFileSync('mount', ['-o', `remount,bind,${mode}`, data]);
const warningIn = (state) => state.warnings.find(({ id }) => id === 'storage')?.text;
const stored = (name) => JSON.parse(readFileSync(join(data, `${name}.json`), 'utf8')).data;
const recovery = (service) => service.next(({ topic, json }) => topic === 'state' && !warningIn(json));

async function brewUntil(service, arrived) {
  for (;;) {
    const { state } = await service.ok('sim/step', { seconds: 60 });
    if (arrived(state)) return service.ok('state/get');
    if (state.prompt) await service.ok('brew/confirm', { prompt: state.prompt.id });
  }
}

t.test('on a full disk the brew goes on with a warning, files stay whole, and nothing is lost', { skip }, async (t) => {
  const service = await startService({ data });
  await service.ok('settings/set', { boil: { power: 80 } });
  await service.ok('schedule/set', BOIL);
  await service.ok('brew/start');
  await brewUntil(service, ({ stage }) => stage === 'boil');
  // A second helping takes the room that a write under way gave back.
  for (const filler of ['filler', 'more']) {
    t.throws(() => writeFileSync(join(data, filler), Buffer.alloc(2 ** 21)), { code: 'ENOSPC' });
    await service.ok('sim/step', { seconds: 1 });
  }

  await service.ok('settings/set', { boil: { power: 90 } });
  await service.ok('log/note', 'Written on a full disk');
  const state = await brewUntil(service, ({ timer }) => timer.elapsedSeconds > 1800);
  t.match(warningIn(state), /is full\. Brewing goes on/);
  t.match(state, { power: 90, additions: [{ status: 'due' }] });
  t.same(stored('settings'), { 'boil.power': 80 });
  t.ok(stored('session').brew.elapsedMs < 1800_000);
  const log = () => readFileSync(join(data, 'logs/000001.jsonl'), 'utf8');
  t.doesNotThrow(
    () =>
      log()
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line)),
    'the log has whole lines',
  );
  t.match((await service.ok('log/export')).content, /Due: Saaz/, 'an export has what is not stored yet');
  t.match(await cli(['backup', join(data, 'b.tar.gz'), '--data', data]), {
    status: 1,
    stderr: /Cannot write the backup.*no space/,
  });

  const recovered = recovery(service);
  rmSync(join(data, 'filler'));
  await recovered;
  t.same(stored('settings'), { 'boil.power': 90 });
  t.ok(stored('session').brew.elapsedMs > 1780_000);
  t.match(log(), /Written on a full disk[^]*Saaz","status":"due"/);
  // While it runs, a spare copy may be on its way.
  await service.stop();
  t.same(
    readdirSync(data).filter((name) => /tmp|damaged|tar/.test(name)),
    [],
  );
});

t.test('on a read-only disk kettled starts, resumes the brew, and stores it once it can', { skip }, async (t) => {
  remount('ro');
  const service = await startService({ data });
  const found = await service.ok('state/get');
  t.match(found, { stage: 'boil', prompt: { id: 'resume' } });
  t.match(warningIn(found), /is read-only/);
  await brewUntil(service, ({ stage }) => stage === 'done');
  t.ok(stored('session').brew);

  const recovered = recovery(service);
  remount('rw');
  await recovered;
  t.equal(stored('session').brew, null);
  t.equal(await service.stop(), 0);
  t.match((await cli(['log', 'list', '--data', data])).stdout, /done +Extract/);
});

t.test(
  'a stop that the disk did not take says so, and the brew does not then resume by itself',
  { skip },
  async (t) => {
    const folder = join(data, 'stopped');
    const before = await startService({ data: folder });
    await before.ok('settings/set/brew.autoResumeMinutes', '10');
    await before.ok('schedule/set', BOIL);
    await before.ok('brew/start');
    await brewUntil(before, ({ stage }) => stage === 'to-boil');
    await before.stop('SIGKILL');

    const resumed = await startService({ data: folder });
    t.match((await resumed.ok('sim/step', { seconds: 5 })).state, { prompt: null, power: 100 }, 'a real outage does');
    remount('ro');
    t.match(await resumed.send('stop'), { status: 'ok', stored: false, warning: /not stored/ });
    await resumed.stop('SIGKILL');
    for (const mode of ['ro', 'rw']) {
      remount(mode);
      const after = await startService({ data: folder });
      t.match((await after.ok('sim/step', { seconds: 5 })).state, { prompt: { id: 'resume' }, power: 0 }, mode);
      await after.stop('SIGKILL');
    }
  },
);
