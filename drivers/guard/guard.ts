// The controller's end of the guard. It starts that process, watches it, and switches off itself when it fails.
import { fork } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { messageOf } from '../../service/api/errors.js';
import { HEATERS } from '../../service/api/types.js';
import { systemMs } from '../clock.js';
import type { BankPlan, OpenBank } from '../pins/bank.js';
import { switchOff } from '../pins/open.js';
import { DeviceError } from '../trouble.js';
import type { FromGuard, Report, ToGuard } from './protocol.js';

const CHECK_MS = 250;
/** Checks are counted, not timed: after a pause of this process, the answers are waiting in the pipe. */
const MOST_CHECKS_UNANSWERED = 5;
/** The answer to a drive shows that the guard is there, so it is pinged only when there has been none. */
const CHECKS_TO_PING = 3;
const START_MS = 30_000;
const RESTART_MS = 1000;
const CLOSE_MS = 2000;

/** The program that the guard runs, and the same way of opening chips for when it has failed. */
export interface GuardProgram {
  entry: URL;
  open: OpenBank;
  /** Loads what `open` needs, so that taking the outputs back needs nothing from the disk. */
  preload?(plan: BankPlan): void;
}

export class Guard {
  private report: Report = { inputs: [], faults: [], settled: 0 };
  /** Set from the moment that the guard fails until another has taken over. */
  private trouble: string | null = null;
  /** What a failed guard may have left on. */
  private abandoned: string[] = [];
  private child: ChildProcess | null = null;
  private starting: ChildProcess | null = null;
  private recovery: Promise<void> | undefined;
  private checker: NodeJS.Timeout | undefined;
  /** Checks since the first message that has had no answer, and since the last that was sent. */
  private unanswered: number | null = null;
  private quiet = 0;
  private serial = 0;
  private on: string[] = [];
  private lastHeaterOff = 0;
  private readonly closing = new AbortController();

  constructor(
    private readonly plans: readonly BankPlan[],
    private readonly program: GuardProgram,
    private readonly log: Logger,
    private readonly changed: () => void,
  ) {}

  /** A wired heater was told to go off, and may not have yet. */
  get isHeaterGoingOff(): boolean {
    return this.report.settled < this.lastHeaterOff;
  }

  /** Chips that do not follow commands: the config keys on each, and the outputs that it may have left on. */
  get faults(): { keys: string[]; mayBeOn: string[]; text: string }[] {
    const keysOn = (plans: readonly BankPlan[]): string[] =>
      plans.flatMap(({ outputs, inputs }) => [...outputs, ...inputs].map(({ key }) => key));
    if (this.trouble) return [{ keys: keysOn(this.plans), mayBeOn: this.abandoned, text: this.trouble }];
    return this.report.faults.map(({ bank, ...fault }) => ({
      keys: keysOn(this.plans.slice(bank, bank + 1)),
      ...fault,
    }));
  }

  get activeInputs(): readonly string[] {
    return this.report.inputs;
  }

  /** Resolves with every output off and every input read. Throws a `DeviceError`. */
  async start(): Promise<void> {
    await this.spawn();
    for (const plan of this.plans) this.program.preload?.(plan);
    this.checker = setInterval(() => this.check(), CHECK_MS);
  }

  drive(wanted: readonly string[]): void {
    const on = wanted.filter((name) => this.plans.some(({ outputs }) => outputs.some((pin) => pin.name === name)));
    this.serial++;
    if (HEATERS.some((name) => this.on.includes(name) && !on.includes(name))) this.lastHeaterOff = this.serial;
    this.on = on;
    this.send({ type: 'drive', serial: this.serial, at: systemMs(), on });
  }

  async close(): Promise<void> {
    this.closing.abort();
    clearInterval(this.checker);
    const { child } = this;
    this.child = null;
    this.starting?.kill('SIGKILL');
    await this.recovery;
    if (child) {
      const exit = new Promise((resolve) => child.once('exit', resolve));
      if (child.connected) child.disconnect();
      if ((await Promise.race([exit, sleep(CLOSE_MS, 'late', { ref: false })])) === 0) return;
      child.kill('SIGKILL');
    }
    await this.takeBack();
  }

  private spawn(): Promise<void> {
    return new Promise<void>((resolve, reject) => {
      // In a session of its own, Ctrl-C and Ctrl-Z reach the controller alone.
      const child = fork(this.program.entry, {
        detached: true,
        stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
        // Its heap is too small for the compilers or the memory reducer to win back what they cost.
        execArgv: ['--max-semi-space-size=1', '--no-opt', '--no-maglev', '--no-sparkplug', '--no-memory-reducer'],
        env: { ...process.env, NODE_OPTIONS: '' },
      });
      this.starting = child;
      const timeout = setTimeout(() => child.kill('SIGKILL'), START_MS);
      const ended = (how: string): void => {
        clearTimeout(timeout);
        reject(new DeviceError('outputs', `The guard process did not start (${how}): run \`kettled doctor\`.`));
        if (this.child === child) this.fail(`ended (${how})`);
      };
      child.on('error', (error) => ended(error.message));
      child.on('close', (status, signal) => ended(signal ?? `exit status ${status}`));
      child.on('message', (message: FromGuard) => {
        if (message.type === 'failed') return reject(new DeviceError(message.key, message.text));
        if (this.starting === child && !this.closing.signal.aborted) {
          clearTimeout(timeout);
          [this.child, this.starting, this.trouble] = [child, null, null];
          resolve();
        }
        if (this.child !== child) return;
        this.unanswered = null;
        this.report = message.report;
        this.changed();
      });
      if (child.connected) child.send({ type: 'open', plans: this.plans } satisfies ToGuard, () => undefined);
    });
  }

  private send(message: ToGuard): void {
    this.unanswered ??= 0;
    this.quiet = 0;
    // A failed send means that the guard has gone, which its end or its silence reports.
    if (this.child?.connected) this.child.send(message, () => undefined);
  }

  private check(): void {
    if (!this.child) return;
    if (this.unanswered !== null && ++this.unanswered > MOST_CHECKS_UNANSWERED) this.fail('stopped answering');
    else if (++this.quiet >= CHECKS_TO_PING) this.send({ type: 'ping' });
  }

  private fail(how: string): void {
    this.child?.kill('SIGKILL');
    this.child = null;
    this.trouble = `The guard process, which holds the wired outputs, ${how}. kettled switches them off and starts another.`;
    this.abandoned = this.plans.flatMap(({ outputs }) => outputs.map(({ name }) => name));
    this.log.error(this.trouble);
    this.recovery = this.recover();
    this.changed();
  }

  private async takeBack(): Promise<void> {
    for (const error of await switchOff(this.plans, this.program.open)) {
      this.log.error(`Could not switch off: cut the power by hand. ${error.message}`);
    }
  }

  private async recover(): Promise<void> {
    const { signal } = this.closing;
    while (!signal.aborted) {
      await this.takeBack();
      try {
        await sleep(RESTART_MS, undefined, { signal });
        return await this.spawn();
      } catch (error) {
        if (signal.aborted) return;
        this.trouble = `The wired outputs cannot be reached. ${messageOf(error)}`;
        this.changed();
      }
    }
  }
}
