// How long each fault takes to raise its alarm, under the whole controller, on seeded random simulated rigs.
// Usage: node bench/alarm-times.js [rigs = 40]
import { LIMITS, timeFault } from '../../test/core/safety/faults.js';
import { randomRig, seeded } from '../../test/core/safety/vessel.js';

const rigs = Number(process.argv[2] ?? 40);
const CASES = [
  ['silent', 'strike'],
  ['frozen', 'strike'],
  ['air', 'strike'],
  ['air', 'rest'],
  ['dead', 'strike'],
  ['dead', 'rest'],
  ['dry', 'strike'],
  ['welded', 'idle'],
  ['welded', 'rest'],
  ['frozen', 'gaps'],
];
const PROBES = { '12-bit': 1 / 16, '9-bit': 1 / 2 };

console.log('| Fault | While | Probe | Median, s | Longest, s | Within the limit |\n|---|---|---|---|---|---|');
for (const [fault, moment] of CASES) {
  const [alarm, limit] = LIMITS[fault];
  for (const [probe, step] of Object.entries(PROBES)) {
    const times = [];
    for (let seed = 1; seed <= rigs; seed += 1) {
      const rig = { ...randomRig(seeded(seed)), step };
      const { alarms, seconds } = await timeFault({ rig, fault, moment, seed, method: seed % 2 ? 'model' : 'pid' });
      times.push(alarms[0]?.id === alarm ? seconds : Infinity);
    }
    times.sort((first, second) => first - second);
    const within = times.filter((seconds) => seconds <= limit).length;
    console.log(`| ${fault} | ${moment} | ${probe} | ${times[rigs >> 1]} | ${times.at(-1)} | ${within} of ${rigs} |`);
  }
}
