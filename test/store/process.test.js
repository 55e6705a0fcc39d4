import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { PALE_ALE } from '../helpers/kettle.js';
import { cli, freePort, startService } from '../helpers/process.js';

t.test('after a power cut has zeroed every file, the brew resumes from the spare copies', async (t) => {
  const first = await startService();
  const { data } = first;
  await first.ok('settings/set', { boil: { power: 70 } });
  await first.ok('schedule/set', PALE_ALE);
  await first.ok('brew/start');
  await first.stop();
  for (const name of readdirSync(data, { recursive: true }).filter((file) => /\.jsonl?$/.test(file))) {
    writeFileSync(join(data, name), Buffer.alloc(readFileSync(join(data, name)).length));
  }
  const second = await startService({ data });
  const { prompt, warnings } = await second.ok('state/get');
  t.equal(prompt.id, 'resume');
  t.equal((await second.ok('settings/get')).boil.power, 70);
  t.match(warnings.find(({ id }) => id === 'damaged-session').text, /set aside.*last good copy/);
  await second.stop();

  const newer = '{"version":99,"data":{}}';
  writeFileSync(join(data, 'settings.json'), newer);
  const { status, stderr } = await cli(['run', '--simulate', '--data', data, '--port', await freePort()]);
  t.equal(status, 1);
  t.match(stderr, /^kettled: .*settings\.json is from a newer version[^\n]*\n$/);
  t.equal(readFileSync(join(data, 'settings.json'), 'utf8'), newer);
});
