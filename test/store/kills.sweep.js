import t from 'tap';
import { killRepeatedly } from './kills.js';

t.test('a brew that is killed at random moments resumes where it was', async (t) => {
  const { kills, stages } = await killRepeatedly({ kills: 4, seed: 7, stride: 110 });
  t.equal(kills, 4);
  t.ok(Object.keys(stages).length > 1, 'in more than one stage');
});
