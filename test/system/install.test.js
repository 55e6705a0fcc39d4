import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createReadStream, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import t from 'tap';
import { cliHere } from '../helpers/cli-here.js';
import { cli, scratchFolder, startService } from '../helpers/process.js';

function configIn(folder, data = join(folder, 'data')) {
  const file = join(folder, 'kettled.yaml');
  writeFileSync(file, `${data ? `data: ${data}\n` : ''}outputs:\n  primary: { gpio: 17 }\n`);
  return file;
}

t.test('a dry run shows the user, the udev rule and the unit, and changes nothing', async (t) => {
  const folder = scratchFolder();
  const { status, stdout, stderr } = await cliHere([
    'install',
    '--dry-run',
    '--user',
    'kettled-test',
    '--config',
    configIn(folder),
  ]);
  t.same([status, stderr], [0, '']);
  t.match(
    stdout,
    /useradd --system[^]*therm_bulk_read[^]*ExecStopPost=.* off --config[^]*WatchdogSec[^]*systemctl enable/,
  );
  t.not(spawnSync('id', ['kettled-test']).status, 0);
  t.notOk(existsSync(join(folder, 'data')));
});

t.test('what would stop a real install is named', async (t) => {
  const folder = scratchFolder();
  const complaint = async (config) => (await cliHere(['install', '--dry-run', '--config', config])).stderr;
  t.match(await complaint(join(folder, 'none.yaml')), /kettled init/);
  t.match(await complaint(configIn(folder, null)), /data: \/var\/lib\/kettled/);
  t.match(await complaint(configIn(folder, folder)), /holds other files/);
  t.equal((await cliHere(['install', '--dry-run', '--user', 'root'])).status, 2);
});

const noSystemd = spawnSync('systemd-analyze', ['--version']).error && 'systemd-analyze is not installed';
t.test('systemd-analyze finds no fault in the unit, even with awkward paths', { skip: noSystemd }, async (t) => {
  const folder = join(scratchFolder(), 'my 100% $brew');
  mkdirSync(folder);
  const unit = join(scratchFolder(), 'kettled.service');
  writeFileSync(unit, (await cli(['install', '--print-unit', '--config', configIn(folder)])).stdout);
  const { status, stderr } = spawnSync('systemd-analyze', ['verify', unit], { encoding: 'utf8' });
  t.same([status, stderr.split('\n').filter((line) => line.includes('kettled'))], [0, []]);
});

t.test("ticks feed systemd's watchdog, and nothing else does", async (t) => {
  const folder = scratchFolder();
  const pipe = join(folder, 'messages');
  spawnSync('mkfifo', [pipe]);
  writeFileSync(join(folder, 'systemd-notify'), '#!/bin/sh\necho "$1" >>"$NOTIFY_SOCKET"\n', { mode: 0o755 });
  const stream = createReadStream(pipe, { flags: 'r+' });
  const messages = createInterface(stream)[Symbol.asyncIterator]();
  const heartbeat = join(folder, 'heartbeat');
  const service = await startService({
    env: { NOTIFY_SOCKET: pipe, KETTLED_HEARTBEAT: heartbeat, PATH: `${folder}:${process.env.PATH}` },
  });
  t.equal((await messages.next()).value, 'READY=1');
  await service.ok('state/get');
  t.notOk(existsSync(heartbeat));
  await service.ok('sim/step', '1');
  t.equal((await messages.next()).value, 'WATCHDOG=1');
  await service.stop();
  t.ok(existsSync(heartbeat));
  // A read is waiting on the pipe, and would keep this process alive.
  stream.destroy();
  writeFileSync(pipe, '\n');
  await once(stream, 'close');
});
