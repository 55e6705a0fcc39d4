// A data folder that was used with one rig, and is opened with another.
import t from 'tap';
import { brewingAt, startKettle } from '../../helpers/kettle.js';

t.test('a brew that was begun on another rig does not resume, asked or unasked, until that rig is back', async (t) => {
  const { store } = await brewingAt('rest', { settings: { brew: { autoResumeMinutes: 10 } } });
  const rims = await startKettle({ rig: 'rims', store });
  t.match(rims.state.prompt, { id: 'resume', text: /begun on the rig kettle/ });
  t.match(await rims.send('brew/confirm', 'resume'), {
    code: 'wrong-state',
    error: /begun on the rig kettle.*Discard/,
  });
  t.has(rims.step(30), { primary: 0, tube: 0, pump: 0 });
  await rims.close();
  const back = await startKettle({ store });
  await back.brewUntil('mash-out');

  const herms = await startKettle({ rig: 'herms', store });
  await herms.ok('brew/confirm', 'discard');
  await herms.ok('brew/start');
  await herms.brewUntil('strike');
  herms.step(600);
  t.same(herms.state.alarms, []);
  t.ok(herms.state.probes.mash > 16);
});

t.test('no heater goes by a probe that the new rig has somewhere else', async (t) => {
  const { store } = await startKettle({ settings: { probes: { roles: { boil: { primary: 'sparge' } } } } });
  const herms = await startKettle({ rig: 'herms', store });
  t.equal(herms.engine.settings().probes.roles.boil.primary, 'kettle');
  t.match(herms.state.warnings, [{ id: 'settings', text: /probes.roles.boil.primary cannot be "sparge"/ }]);
  for (const [path, probe] of [
    ['probes.roles.manual.primary', 'outlet'],
    ['probes.roles.mash.primary', 'mash'],
    ['sparge.probe', 'kettle'],
  ])
    t.match(await herms.send(`settings/set/${path}`, probe), { code: 'invalid', error: /not beside the heater/ });
  await herms.ok('settings/set/probes.roles.boil.auxiliary', 'mash');
  await herms.ok('settings/set/probes.roles.boil.primary', 'kettle');
  t.same(herms.state.warnings, []);
});
