import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import t from 'tap';
import { cliHere } from '../helpers/cli-here.js';
import { PALE_ALE } from '../helpers/kettle.js';
import { CLI, cli, connect, freePort, scratchFolder, startService } from '../helpers/process.js';

t.test('a running service', async (t) => {
  const service = await startService();
  t.teardown(() => service.stop());
  const there = ['--port', service.port];

  await t.test('says where it listens, and retains its documents', async (t) => {
    t.match(service.output(), new RegExp(`127.0.0.1:${service.port}[^]*recipe/import[^]*recipe/load[^]*brew/start`));
    for (const topic of ['availability', 'state', 'settings', 'schedule', 'recipes', 'info'])
      t.ok((await service.latest(topic)).retain, topic);
    t.match(
      (await service.latest('state')).json,
      { mode: 'idle', temperature: null },
      'no probe is read before the first step',
    );
    t.ok((await service.latest('info')).json.commands.includes('brew/start'));
  });

  await t.test('explains a port in use and a second instance in one line', async (t) => {
    const second = (data, port) => cli(['run', '--simulate', '--data', data, '--port', port]);
    t.match(await second(scratchFolder(), service.port), { status: 1, stderr: /^kettled: .*in use.*\n$/ });
    t.match(await second(service.data, await freePort()), { status: 1, stderr: /^kettled: .*(another|already).*\n$/i });
  });

  await t.test('keeps the order of commands sent without waiting', async (t) => {
    const recipe = readFileSync(new URL('../../examples/recipes/pale-ale.xml', import.meta.url));
    const replies = await Promise.all([
      service.ok('recipe/import', recipe),
      service.ok('recipe/load', 'Garage Pale Ale'),
      service.ok('brew/start'),
      service.ok('brew/abort'),
    ]);
    t.match(replies[2], { name: 'Garage Pale Ale' });
  });

  await t.test('publishes what a command causes before its reply, and honours a response topic', async (t) => {
    const five = await connect(service.port, { protocolVersion: 5 });
    await five.ok('schedule/set', PALE_ALE);
    await five.client.subscribeAsync('mine');
    const answered = new Promise((resolve) =>
      five.client.on('message', (topic, _, packet) => topic === 'mine' && resolve(packet)),
    );
    five.messages.length = 0;
    five.client.publish('kettled/brewery/cmd/brew/start', '', {
      properties: { responseTopic: 'mine', correlationData: Buffer.from('7') },
    });
    t.equal(String((await answered).properties.correlationData), '7');
    t.same(
      five.messages.map(({ topic }) => topic).filter((topic) => /^(event|reply)/.test(topic)),
      ['event', 'event', 'reply/brew/start'],
    );
    await five.close();
  });

  await t.test('is driven by send, and shown by status and watch', async (t) => {
    t.match(await cliHere(['status', ...there]), { status: 0, stdout: /Pale ale[^]*Magnum, 20 g[^]*water: ok/ });
    t.match(await cliHere(['send', 'brew/confirm', ...there]), { status: 0, stdout: /"status":"ok"/ });
    t.match(await cli(['send', 'brew/confirm', ...there]), { status: 1, stdout: /wrong-state/ });
    await service.ok('sim/step', '7');
    await service.ok('settings/set/display.unit', 'F');
    const watch = spawn(process.execPath, [CLI, 'watch', ...there.map(String)]);
    t.match(String((await once(watch.stdout, 'data'))[0]), /Priming[^]*59(.1)? °F[^]*█{12}░{18} 0:11 left/);
    watch.kill();
  });

  await t.test('is stopped by stop, and says that it is simulated', async (t) => {
    t.match(await cli(['stop', ...there]), { status: 0, stdout: /switched off/ });
    t.match(await cliHere(['status', ...there]), { stdout: /\(simulated\)[^]*resume \| discard/ });
  });
});

for (const signal of ['SIGINT', 'SIGTERM']) {
  t.test(`${signal} switches everything off, and the brew can be resumed`, async (t) => {
    const service = await startService();
    await service.ok('schedule/set', PALE_ALE);
    await service.ok('brew/start');
    await service.ok('brew/confirm');
    const { state } = await service.ok('sim/step', '600');
    t.ok(state.outputs.primary);
    const offline = service.next(({ text }) => text === 'offline');
    t.equal((await Promise.all([service.stop(signal), offline]))[0], 0);
    t.match(await service.latest('state'), { json: { outputs: { primary: false, pump: false }, power: 0 } });

    const again = await startService({ data: service.data });
    t.teardown(() => again.stop());
    const after = (await again.ok('sim/step', '1')).state;
    t.match(after, { stage: 'strike', prompt: { id: 'resume' } });
    t.ok(Math.abs(after.temperature - state.temperature) < 0.2, 'the simulated kettle has not changed meanwhile');
  });
}

t.test('with --speed the clock runs by itself', async (t) => {
  const service = await startService({ speed: 2000 });
  t.teardown(() => service.stop());
  t.equal((await service.send('sim/step', '1')).code, 'wrong-state');
  const reached = service.next(({ json }) => json?.type === 'reached');
  await service.ok('manual/start', { target: 25, heat: true });
  t.match((await reached).json, { temperature: 25 });
});

t.test('wrong usage exits with 2, and a missing service with 1', async (t) => {
  for (const args of [['run', '--speed', '2'], ['run', '--simulate', '--speed', 'fast'], ['boil'], ['send']])
    t.equal((await (args[0] === 'send' ? cli : cliHere)(args)).status, 2, args.join(' '));
  t.match(await cli(['status', '--port', await freePort()]), { status: 1, stderr: /Is kettled running/ });
});
