// Seeded days with nothing wrong, on simulated rigs of every kind. None may raise an alarm.
// Usage: npm run bench -- false-alarms [days of each kind = 100] [first seed = 9001] [kind...]
import { KINDS } from './control/breweries.js';
import { normalBrew } from '../../test/core/safety/brewery.js';
import { busyDay } from '../../test/core/safety/busy-brewer.js';

const WELL_MIXED = 'well mixed';
const [days = 100, firstSeed = 9001] = process.argv.slice(2, 4).map(Number);
const kinds = process.argv.length > 4 ? process.argv.slice(4) : [...KINDS, WELL_MIXED];

console.log('| Kind | Days | Hours | False alarms | Unfinished | Heat held back, s a day: median, most |');
console.log('|---|---|---|---|---|---|');
for (const kind of kinds) {
  const totals = { hours: 0, alarmed: 0, unfinished: 0 };
  const held = [];
  for (let seed = firstSeed; seed < firstSeed + days; seed += 1) {
    const day = await (kind === WELL_MIXED ? normalBrew(seed) : busyDay(kind, seed));
    const { alarms, finished, hours, heldSeconds, ...rest } = day;
    totals.hours += hours;
    held.push(heldSeconds);
    if (alarms.length === 0 && finished) continue;
    totals[alarms.length > 0 ? 'alarmed' : 'unfinished'] += 1;
    console.error(`${kind}, seed ${seed}: ${alarms[0]?.text.slice(0, 80) ?? 'unfinished'}`, JSON.stringify(rest));
    process.exitCode = 1;
  }
  held.sort((first, second) => first - second);
  const cells = [kind, days, Math.round(totals.hours), totals.alarmed, totals.unfinished];
  console.log(`| ${cells.join(' | ')} | ${held[days >> 1]}, ${held.at(-1)} |`);
}
