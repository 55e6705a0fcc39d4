// Seeded normal brews on random simulated rigs, none of which may raise an alarm.
// Usage: node bench/false-alarms.js [brews = 1000] [first seed = 1]
import { normalBrew } from '../../test/core/safety/brewery.js';

const [brews = 1000, firstSeed = 1] = process.argv.slice(2).map(Number);
const totals = { hours: 0, model: 0, pid: 0, alarmed: 0, unfinished: 0 };

for (let seed = firstSeed; seed < firstSeed + brews; seed += 1) {
  const { stage, alarms, at, hours, method, rig } = await normalBrew(seed);
  totals.hours += hours;
  totals[method] += 1;
  if (alarms.length === 0 && stage === 'done') continue;
  totals[alarms.length > 0 ? 'alarmed' : 'unfinished'] += 1;
  const what = alarms.map(({ id, vessel }) => `${id} (${vessel}) at ${at} s`).join(', ') || 'unfinished';
  const figures = Object.entries(rig).map(([name, value]) => `${name} ${Number(value.toFixed(2))}`);
  console.log(`seed ${seed}: ${what} in ${stage}, under ${method}; ${figures.join(', ')}`);
}

console.log(
  `${brews} simulated brews (${totals.model} model, ${totals.pid} PID; ${Math.round(totals.hours)} hours): ` +
    `${totals.alarmed} with a false alarm, ${totals.unfinished} unfinished`,
);
process.exitCode = totals.alarmed + totals.unfinished > 0 ? 1 : 0;
