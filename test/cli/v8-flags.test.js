import t from 'tap';
import { optimiseOnceBusy, tuneV8 } from '../../dist/service/cli/v8-flags.js';
import { startService } from '../helpers/process.js';

function flagsOf(line) {
  const flags = [];
  tuneV8(line.split(' '), (flag) => flags.push(flag));
  return flags;
}

t.test('only a controller in real time starts without the optimiser', async (t) => {
  const optimises = (line) => !flagsOf(line).includes('--no-turbofan');
  for (const line of ['run', 'run --config a.yaml', 'run --simulate --speed 1', 'run --speed=1.0 --simulate'])
    t.notOk(optimises(line), line);
  for (const line of ['run --simulate --speed 0', 'run --speed=60', 'recipe import run', 'backup', '--help', ''])
    t.ok(optimises(line), line);
});

t.test('it gets the optimiser once it is busy, but not for starting', async (t) => {
  let utilization;
  t.capture(performance, 'eventLoopUtilization', () => ({ utilization }));
  const flags = [];
  const tick = optimiseOnceBusy((flag) => flags.push(flag));
  const counts = [1, 0.2, 0.3, 1].map((share) => {
    utilization = share;
    for (let second = 0; second < 5; second++) tick();
    return flags.filter((flag) => flag === '--turbofan').length;
  });
  t.same(counts, [0, 0, 1, 1]);
});

t.test('this Node knows every flag', async (t) => {
  const service = await startService({ speed: 1 });
  await service.stop();
  t.notMatch(service.output(), /flag/i);
});
