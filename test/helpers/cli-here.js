// The CLI in this process, which saves the half second of CPU that starting one costs. It is for commands that end by
// themselves and read no input; process.js runs the others, and any test of how the process ends.
import { AsyncLocalStorage } from 'node:async_hooks';
import { runProgram } from '../../dist/service/cli/program.js';

/** Tells a command's output from tap's. */
const running = new AsyncLocalStorage();

for (const name of ['stdout', 'stderr']) {
  const write = process[name].write.bind(process[name]);
  process[name].write = (chunk, ...rest) => {
    const result = running.getStore();
    if (!result) return write(chunk, ...rest);
    result[name] += chunk;
    if (typeof rest.at(-1) === 'function') queueMicrotask(rest.at(-1));
    return true;
  };
}

async function run(args, { cwd = process.cwd(), env = process.env }) {
  const before = { cwd: process.cwd(), env: process.env, exitCode: process.exitCode, isTTY: process.stdout.isTTY };
  const result = { stdout: '', stderr: '' };
  process.chdir(cwd);
  [process.env, process.exitCode, process.stdout.isTTY] = [env, undefined, false];
  try {
    const status = await running.run(result, () => runProgram(args.map(String)));
    return { ...result, status: status ?? process.exitCode ?? 0 };
  } finally {
    process.chdir(before.cwd);
    [process.env, process.exitCode, process.stdout.isTTY] = [before.env, before.exitCode, before.isTTY];
  }
}

let turn = Promise.resolve();

/** As `cli` in process.js. Calls take turns, since they share the folder and the exit code. */
export const cliHere = (args, options = {}) => (turn = turn.catch(() => {}).then(() => run(args, options)));
