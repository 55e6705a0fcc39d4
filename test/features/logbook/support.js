import { join } from 'node:path';
import { SaxesParser } from 'saxes';
import { logbookFeature } from '../../../dist/service/features/logbook/feature.js';
import { Store } from '../../../dist/service/store/store.js';
import { startKettle } from '../../helpers/kettle.js';
import { scratchFolder } from '../../helpers/process.js';

process.env.TZ = 'Europe/Berlin';

export async function start({ dir = scratchFolder(), ...options } = {}) {
  const store = await Store.open(dir, () => {});
  const kettle = await startKettle({ store, features: [logbookFeature], ...options });
  return Object.assign(kettle, {
    dir,
    stop: () => kettle.close().then(() => store.close()),
    exported: async (format, more) => (await kettle.ok('log/export', { format, ...more })).content,
    json: async (id) => JSON.parse(await kettle.exported('json', { id })),
    ids: async (page) => (await kettle.ok('log/list', page)).logs.map(({ id }) => id),
    charts: () => kettle.link.published.filter(({ topic }) => topic === 'kettled/brewery/chart'),
    async runByHand(seconds) {
      await kettle.ok('manual/start', { target: 60, heat: true });
      kettle.step(seconds);
      await kettle.ok('stop');
    },
  });
}

export const logFile = (dir, id = 1) => join(dir, 'logs', `${String(id).padStart(6, '0')}.jsonl`);

export function csvRows(csv, separator = ',') {
  const cell = new RegExp(`(?:^|${separator})("(?:[^"]|"")*"|[^${separator}]*)`, 'g');
  const split = (line) => [...line.matchAll(cell)].map(([, text]) => text.replace(/^"|"$/g, '').replaceAll('""', '"'));
  const [names, ...rows] = csv.slice(1).trimEnd().split('\r\n').map(split);
  if (rows.some((row) => row.length !== names.length)) throw new Error('a row of the wrong length');
  return rows.map((row) => Object.fromEntries(names.map((name, at) => [name, row[at]])));
}

/** Throws unless it is well-formed XML. */
export function svgTexts(svg) {
  const [parser, texts] = [new SaxesParser(), []];
  parser.on('text', (text) => texts.push(text.trim()));
  parser.write(svg).close();
  return texts.filter(Boolean);
}
