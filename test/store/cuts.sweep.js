import t from 'tap';
import { RELEASED, finishFrom } from './cuts.js';

t.setTimeout(600_000);
for (const cut of RELEASED.cuts)
  t.test(`a brew of version 0.1.0 is finished from ${cut.place}, ${cut.standing}`, (t) => finishFrom(t, cut));
