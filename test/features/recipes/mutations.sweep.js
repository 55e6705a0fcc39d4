import t from 'tap';
import { tryMutations } from './mutations.js';

t.setTimeout(600_000);
t.test('a mutated file gives a valid schedule or a refusal, never a crash', { timeout: 600_000 }, async (t) =>
  tryMutations(t, Number(process.env.MUTATIONS ?? 8000), 20_262),
);
