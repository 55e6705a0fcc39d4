// A seeded share of bench/core/control.js, through the whole controller. figures.sweep.js has more.
import t from 'tap';
import { randomBrewery } from '../../../bench/core/control/breweries.js';
import { forecastErrors } from '../../../bench/core/control/forecasts.js';
import { brewOn, grainFigures, missedTargets } from '../../../bench/core/control/grain.js';
import { CONDITIONS, NAMED_RIGS } from '../../../bench/core/control/rigs.js';
import { brewingAt } from '../../helpers/kettle.js';
import { meets } from './meets.js';

t.setTimeout(300_000);

t.test('the model meets its targets on kettles that it is told nothing about', async (t) => {
  for (const name of ['thick base, 20 L, 3.5 kW', 'stovetop bag, 9 L, 1.8 kW'])
    await meets(t, name, NAMED_RIGS[name], CONDITIONS.plain);
});

t.test('and the grain meets its own, where it is not at the probe', async (t) => {
  for (const kind of ['cooker', 'bag', 'malt pipe', 'malt pipe, grain probe', 'RIMS', 'HERMS']) {
    const figures = await grainFigures('model', kind, 2000);
    t.same(missedTargets(kind, [figures]), [], `${kind}: ${JSON.stringify(figures)}`);
  }
});

t.test("a HERMS's pump rests while the tank, still hot from the strike, would cook the first rest", async (t) => {
  const herms = randomBrewery('HERMS', 1, { tankLitres: 35, watts: 5500 });
  const schedule = { name: 'Single', strike: 71.5, rests: [{ temperature: 66, minutes: 30 }], boil: { minutes: 5 } };
  const grain = [];
  await brewOn(herms, { schedule, watch: () => herms.holds === 'mash' && grain.push(herms.grain) });
  t.ok(Math.max(...grain) < 67.3, `at most ${Math.max(...grain)} °C`);
  t.ok(Math.abs(grain.at(-1) - 66) < 0.3, `${grain.at(-1)} °C at the end`);
});

t.test('a small kettle gets a head start on the heat that it loses while the pump rests', (t) =>
  meets(t, 'stovetop', NAMED_RIGS['stovetop bag, 9 L, 1.8 kW'], CONDITIONS['pump rests 2 min in 10']),
);

t.test('the time to target and the volume that a brew shows are true', async (t) => {
  const { time, volume } = await forecastErrors(NAMED_RIGS['keg, 45 L, 5.5 kW']);
  t.ok(time > 0 && time < 0.12, `time is out by ${time}`);
  t.ok(volume > 0 && volume < 0.05, `volume is out by ${volume}`);
});

t.test('sparge water is held by its own model, on the gaps that the kettle leaves', async (t) => {
  const kettle = await brewingAt('strike', { settings: { sparge: { enabled: true, controlled: true } } });
  const { sparge } = kettle.simulator.vessels;
  let hottest = 0;
  await kettle.brewUntil(() => {
    hottest = Math.max(hottest, sparge.liquid);
    return kettle.stage === 'mash-out';
  });
  t.ok(hottest < 78.15, `at most ${hottest} °C`);
  t.ok(sparge.liquid > 77.9, `${sparge.liquid} °C at the end of the rest`);
});

t.test('a brew that resumes after a power cut still knows its kettle', async (t) => {
  const before = await brewingAt('rest');
  before.step(900);
  const after = await before.powerCut();
  await after.ok('brew/confirm', { prompt: 'resume' });
  after.step(1);
  t.ok(before.state.estimate.litres > 20);
  t.equal(after.state.estimate.litres, before.state.estimate.litres);
});
