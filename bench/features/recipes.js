// Imports of 250 to 1,000 recipes of a real export's size, into a running kettled: time, memory, and the longest
// that its broker took to acknowledge another client's message. The broker shares the control loop's thread.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect, startService } from '../../test/helpers/process.js';

const RECIPE_BYTES = 15_000;

const sample = /<RECIPE>.*<\/RECIPE>/s.exec(
  readFileSync(new URL('../../examples/recipes/pale-ale.xml', import.meta.url), 'utf8'),
)[0];

function exportOf(count) {
  const recipes = Array.from({ length: count }, (_, n) => {
    let fields = '';
    for (let k = 0; sample.length + fields.length < RECIPE_BYTES; k++) {
      fields += `<DISPLAY_FIELD_${k}>${(n * k) / 7} °C</DISPLAY_FIELD_${k}>\n`;
    }
    return sample.replace('Garage Pale Ale</NAME>', `Beer ${n}</NAME>${fields}`);
  });
  return Buffer.from(`<RECIPES>${recipes.join('\n')}</RECIPES>`);
}

const mebibytes = (pid, field) =>
  Math.round(new RegExp(`${field}:\\s+(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024);

for (const count of [250, 500, 1000]) {
  const [file, service] = [exportOf(count), await startService({ speed: 1 })];
  const other = await connect(service.port);
  const before = mebibytes(service.child.pid, 'VmRSS');
  const started = performance.now();
  let [took, longestWait] = [null, 0];
  const imported = service.ok('recipe/import', file).finally(() => (took = performance.now() - started));
  while (took === null) {
    const asked = performance.now();
    await other.client.publishAsync('bench/ping', '', { qos: 1 });
    longestWait = Math.max(longestWait, performance.now() - asked);
    await sleep(5);
  }
  const { saved } = await imported;
  const memory = `${before} MiB before, ${mebibytes(service.child.pid, 'VmHWM')} at most, ${mebibytes(service.child.pid, 'VmRSS')} after`;
  console.log(
    `Import of ${saved.length} recipes (${(file.length / 2 ** 20).toFixed(1)} MiB): ${Math.round(took)} ms, longest wait ${Math.round(longestWait)} ms, ${memory}`,
  );
  await other.close();
  await service.stop();
}
