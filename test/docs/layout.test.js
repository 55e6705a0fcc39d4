import { readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import t from 'tap';

const root = fileURLToPath(new URL('../..', import.meta.url));
const sources = ['service', 'broker', 'drivers', 'homeassistant']
  .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((file) => join(folder, file)))
  .filter((file) => file.endsWith('.ts'));

const importsOf = (file) =>
  [...readFileSync(join(root, file), 'utf8').matchAll(/(?:from |import\()'(\.[^']+)\.js'/g)].map(
    ([, path]) => `${join(dirname(file), path)}.ts`,
  );

function findCycles(files, neighbours) {
  const [cycles, finished] = [[], new Set()];
  const visit = (file, path) => {
    if (path.includes(file)) return cycles.push([...path.slice(path.indexOf(file)), file].join(' -> '));
    if (finished.has(file)) return;
    for (const next of new Set(neighbours(file))) visit(next, [...path, file]);
    finished.add(file);
  };
  for (const file of files) visit(file, []);
  return cycles;
}

t.test('no source file imports itself by way of others, not even for a type', async (t) => {
  t.same(
    findCycles(['a'], (file) => (file === 'a' ? ['b'] : ['a'])),
    ['a -> b -> a'],
  );
  t.ok(importsOf('service/cli/serve.ts').includes('service/engine/engine.ts'));
  t.same(findCycles(sources, importsOf), []);
});
