// Damages the sample of each format at random, and reads what is left.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Refusal } from '../../../dist/service/api/errors.js';
import { parseSchedule } from '../../../dist/service/core/brew/schedule.js';
import { readRecipes } from '../../../dist/service/features/recipes/read.js';
import { recipeSchema } from '../../../dist/service/features/recipes/recipe.js';
import { SAMPLES, show } from './samples.js';

export function tryMutations(t, numRuns, seed) {
  const splinters = [
    '<',
    '>',
    '&',
    '"',
    '{',
    '[',
    ',',
    ':',
    '\n',
    '-',
    '*',
    '\0',
    'null',
    '1e999',
    '0',
    '&#xD800;',
    '<![CDATA[',
  ];
  const values = ['', '-1', '0', '1e308', '0.001', '99999', 'null', '[]', '{}', 'true', '"x"', '"constructor"'];
  const edit = fc.tuple(fc.nat(5), fc.nat(1e6), fc.nat(255));
  const mutate = (text, [kind, place, n]) => {
    const at = place % (text.length + 1);
    const [head, tail] = [text.slice(0, at), text.slice(at)];
    if (kind === 0) return head + tail.slice(n);
    if (kind === 1) return head + splinters[n % splinters.length] + tail;
    if (kind === 2) return head + String.fromCharCode(n) + tail.slice(1);
    if (kind === 3) return head + tail.replace(/<(\w+)>[^<]*<\/\1>|\{[^{}]*\}/, values[n % values.length]);
    return head + tail.replace(/(?<=>|: "?)[\d.]+/, values[n % values.length]);
  };
  const outcomes = { schedule: 0, recipeRefused: 0, fileRefused: 0 };
  const property = fc.property(
    fc.constantFrom(...Object.values(SAMPLES)),
    fc.array(edit, { minLength: 1, maxLength: 3 }),
    (sample, edits) => {
      let results;
      try {
        const file = Buffer.from(edits.reduce(mutate, sample), 'latin1');
        // What is read must also come back whole from the library.
        for (const one of readRecipes(file)) assert.deepEqual(recipeSchema.parse(JSON.parse(JSON.stringify(one))), one);
        results = show(file, {}, { infusions: edits.length % 2 ? 'ask' : 'heat' });
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        return void outcomes.fileRefused++;
      }
      for (const { schedule } of results) outcomes[schedule ? 'schedule' : 'recipeRefused']++;
      return results.every(({ schedule }) => !schedule || parseSchedule(JSON.parse(JSON.stringify(schedule))));
    },
  );
  fc.assert(property, { seed, numRuns });
  t.ok(
    Object.values(outcomes).every((count) => count > numRuns / 100),
    JSON.stringify(outcomes),
  );
}
