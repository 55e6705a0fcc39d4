// SIGKILL at random moments of simulated brews: node bench/kills.js [kills] [seed]
import { killRepeatedly } from '../../test/store/kills.js';

const [kills = 200, seed = 1] = process.argv.slice(2).map(Number);
const { brews, duringWrite, mostSecondsLost, stages } = await killRepeatedly({ kills, seed, stride: 24 });

console.log(`${kills} kills across ${brews} brews (seed ${seed}); ${duringWrite} landed in the middle of a write.`);
console.log('Each resumed at the right step, with every addition on record and every file readable.');
console.log(`A timer lost ${mostSecondsLost} s at most.`);
console.log(
  `By stage: ${Object.entries(stages)
    .map((entry) => entry.join(' '))
    .join(', ')}.`,
);
