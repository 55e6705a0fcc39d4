import { join } from 'node:path';
import t from 'tap';
import { comparison, readFigures, record } from '../../bench/engine/speed/comparison.js';
import { scratchFolder } from '../helpers/process.js';

t.test('the closing table waits for both sides, goes by the worst guard, and says what is not met', async (t) => {
  const file = (process.env.BENCH_FIGURES = join(scratchFolder(), 'figures'));
  t.same(comparison(readFigures(file)), []);
  record('controller', { startMs: 600 });
  record('controller', { cpu: 0.31, readMs: 0.5, rss: 65, pss: 40 });
  record('guard', { cpu: 0.2, rss: 47, pss: 20 });
  record('guard', { cpu: 0.1, rss: 45, pss: 20 });
  t.same(comparison(readFigures(file)), []);
  record('cbpi', { startMs: 1000, cpu: 0.1, readMs: 0.7, rss: 111, pss: 100 });
  t.same(
    comparison(readFigures(file))
      .slice(1, -1)
      .map((line) => line.split(/ {3,}/).slice(1)),
    [
      ['0.31 %', '0.10 %', '0.30 %', 'NOT MET'],
      ['0.20 %', '0.20 %', 'met'],
      ['0.50 ms', '0.70 ms', '0.70 ms', 'met'],
      ['600 ms', '1000 ms', '600 ms', 'met'],
      ['65.0 + 47.0 = 112.0 MiB', '111.0 MiB', '111.0 MiB', 'NOT MET'],
      ['40.0 + 20.0 = 60.0 MiB', '100.0 MiB'],
    ],
  );
});
