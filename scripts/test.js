// Runs test files, each as a plain `node FILE`, and prints one line of TAP for each. tap's own runner adds a TypeScript
// loader and process tracking, which cost these tests a second for each file and for each process that they start.
//   node scripts/test.js [--sweeps] [FILE or FOLDER]...
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';

// `--reporter=tap` asks for what is printed anyway.
const options = { sweeps: { type: 'boolean' }, reporter: { type: 'string' } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const SUFFIX = values.sweeps ? '.sweep.js' : '.test.js';
const TIMEOUT_SECONDS = values.sweeps ? 1800 : 300;
/** One more than the cores, since some files mostly wait. */
const JOBS = availableParallelism() + 1;
const LINES_OF_A_FAILURE = 40;

function filesAt(path) {
  if (!statSync(path).isDirectory()) return [path];
  // A dot folder is a cache of installed packages, which have tests of their own.
  const names = readdirSync(path).filter((name) => !name.startsWith('.'));
  return names
    .sort()
    .flatMap((name) => filesAt(join(path, name)))
    .filter((file) => file.endsWith(SUFFIX));
}

/** Of all the processes that have ended so far, with theirs. Zero where there is no /proc. */
function childCpuSeconds() {
  if (!existsSync('/proc/self/stat')) return 0;
  const fields = readFileSync('/proc/self/stat', 'utf8').split(') ').at(-1).split(' ');
  return (Number(fields[13]) + Number(fields[14])) / 100;
}

let cpuSoFar = childCpuSeconds();

async function run(file) {
  const began = performance.now();
  const child = spawn(process.execPath, [file], {
    env: { ...process.env, TAP_TIMEOUT: String(TIMEOUT_SECONDS) },
    stdio: ['ignore', 'pipe', 'pipe'],
    // tap cannot time out a file that never yields.
    timeout: (TIMEOUT_SECONDS + 30) * 1000,
    killSignal: 'SIGKILL',
  });
  let [tap, errors] = ['', ''];
  child.stdout.setEncoding('utf8').on('data', (text) => (tap += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (errors += text));
  const closed = once(child, 'close');
  const [code, signal] = await once(child, 'exit');
  const cpu = childCpuSeconds() - cpuSoFar;
  cpuSoFar += cpu;
  // A process that the file left behind may hold its output open.
  const giveUp = setTimeout(() => [child.stdout, child.stderr].forEach((stream) => stream.destroy()), 10_000);
  await closed;
  clearTimeout(giveUp);
  return { tap, errors, status: signal ?? code, cpu, seconds: (performance.now() - began) / 1000 };
}

/** A file that crashed, or that ended without a result, counts as a failure. */
function countsOf({ tap, status }) {
  const line = tap.match(/^# \{ total.*/gm)?.at(-1) ?? '';
  const [pass, fail, skip] = ['pass', 'fail', 'skip'].map((name) => Number(line.match(`${name}: (\\d+)`)?.[1] ?? 0));
  return { pass, skip, fail: status === 0 && line ? fail : Math.max(fail, 1) };
}

function details({ tap, errors, status }, failed) {
  const lines = tap.split('\n');
  if (!failed) return lines.filter((line) => /# SKIP/.test(line));
  let shownUntil = 0;
  const failures = lines.filter((line, at) => {
    if (/^ *not ok/.test(line)) shownUntil = at + LINES_OF_A_FAILURE;
    else if (/^ *(ok |# Subtest)/.test(line)) shownUntil = 0;
    return at < shownUntil;
  });
  const stderr = errors.split('\n').slice(-LINES_OF_A_FAILURE);
  return [...(failures.length > 0 ? failures : lines.slice(-10)), ...stderr, `ended with ${status}`].filter(Boolean);
}

const waiting = (positionals.length > 0 ? positionals : ['test']).flatMap(filesAt);
const totals = { pass: 0, fail: 0, skip: 0 };
let finished = 0;

async function work() {
  for (let file; (file = waiting.shift());) {
    const result = await run(file);
    const counts = countsOf(result);
    for (const name in totals) totals[name] += counts[name];
    const cost = `${result.seconds.toFixed(1)} s, ${result.cpu.toFixed(1)} s of CPU`;
    console.log(`${counts.fail > 0 ? 'not ok' : 'ok'} ${++finished} - ${file} (${counts.pass} passed, ${cost})`);
    for (const line of details(result, counts.fail > 0)) console.log(`# ${line}`);
  }
}

console.log(`TAP version 14\n1..${waiting.length}`);
await Promise.all(Array.from({ length: JOBS }, work));
const { pass, fail, skip } = totals;
console.log(`# ${process.uptime().toFixed(0)} s, ${cpuSoFar.toFixed(0)} s of CPU`);
console.log(`# { total: ${pass + fail + skip}, pass: ${pass}, fail: ${fail}, skip: ${skip} }`);
process.exitCode = fail > 0 ? 1 : 0;
