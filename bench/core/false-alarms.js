// Seeded days with nothing wrong, on simulated rigs of every kind. No brew may raise an alarm.
// A quarter as many days are run in manual mode, where nothing tells a quick hot sparge from a stuck relay.
// Usage: npm run bench -- false-alarms, or node bench/core/false-alarms.js [brews = 100] [first seed = 13001] [kind...]
import { KINDS } from './control/breweries.js';
import { normalBrew } from '../../test/core/safety/brewery.js';
import { busyDay } from '../../test/core/safety/busy-brewer.js';

const WELL_MIXED = 'well mixed';
const [brews = 100, firstSeed = 13001] = process.argv.slice(2, 4).map(Number);
const kinds = process.argv.length > 4 ? process.argv.slice(4) : [...KINDS, WELL_MIXED];

async function runDays(kind, from, count, manual) {
  const totals = { hours: 0, alarmed: 0, unfinished: 0, held: [] };
  for (let seed = from; seed < from + count; seed += 1) {
    const day = await (kind === WELL_MIXED ? normalBrew(seed) : busyDay(kind, seed, { manual }));
    const { alarms, finished, hours, heldSeconds, ...rest } = day;
    totals.hours += hours;
    totals.held.push(heldSeconds);
    if (alarms.length === 0 && finished) continue;
    totals[alarms.length > 0 ? 'alarmed' : 'unfinished'] += 1;
    console.error(`${kind}, seed ${seed}: ${alarms[0]?.text.slice(0, 80) ?? 'unfinished'}`, JSON.stringify(rest));
  }
  return totals;
}

const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
const HEAD = ['Kind', 'Brews', 'Hours', 'False alarms', 'Unfinished', 'Heat held back, s: median, most', 'Manual days'];
row(...HEAD);
row(...HEAD.map(() => '---'));
for (const kind of kinds) {
  const { hours, alarmed, unfinished, held } = await runDays(kind, firstSeed, brews, false);
  const manualDays = kind === WELL_MIXED ? 0 : brews >> 2;
  const byHand = await runDays(kind, firstSeed + brews, manualDays, true);
  held.sort((first, second) => first - second);
  const manual = manualDays > 0 ? `${byHand.alarmed} in ${manualDays}` : '';
  row(kind, brews, Math.round(hours), alarmed, unfinished, `${held[brews >> 1]}, ${held.at(-1)}`, manual);
  if (alarmed + unfinished > 0) process.exitCode = 1;
}
