// The guard process. It imports as little as it can: it has to be small, and to have few ways of failing.
import { setTimeout as sleep } from 'node:timers/promises';
import { systemMs } from '../clock.js';
import type { Bank, BankPlan, OpenBank } from '../pins/bank.js';
import { openPatiently } from '../pins/open.js';
import { DeviceError } from '../trouble.js';
import type { FromGuard, ToGuard } from './protocol.js';
import { PinKeeper } from './keeper.js';

/** How long it keeps trying to switch off at the end. While it lives, the next kettled cannot have the pins. */
const LAST_TRY_MS = 1500;
/** A signal to the whole service reaches the controller too: its own shutdown should come first. */
const SIGNAL_GRACE_MS = 1000;

export function serveGuard(open: OpenBank): void {
  let keeper: PinKeeper | undefined;
  let opening: Promise<void> | undefined;
  let isEnding = false;
  let lastSent = '';
  let owesAnswer = false;
  let isCatchingUp = false;
  let ticker: NodeJS.Timeout | undefined;

  const send = (message: FromGuard, then: () => void = () => undefined): void => void process.send?.(message, then);

  function report(): void {
    if (!keeper?.hasInputs) return;
    const report = keeper.report();
    const text = JSON.stringify(report);
    if (owesAnswer || text !== lastSent) send({ type: 'report', report });
    [lastSent, owesAnswer] = [text, false];
  }

  /** Once for all that one wake-up has changed. */
  function catchUp(): void {
    if (isCatchingUp) return;
    isCatchingUp = true;
    setImmediate(() => {
      isCatchingUp = false;
      report();
      clearTimeout(ticker);
      if (keeper) ticker = setTimeout(() => keeper?.tick(), Math.max(1, Math.ceil(keeper.dueAt - systemMs())));
    });
  }

  async function start(plans: readonly BankPlan[]): Promise<void> {
    const opened = await Promise.all(plans.map((plan) => openPatiently(plan, open)));
    const failure = opened.find((bank) => bank instanceof DeviceError);
    if (failure) return send({ type: 'failed', key: failure.key, text: failure.message }, () => process.exit(1));
    const started = new PinKeeper(opened as Bank[], {
      now: systemMs,
      wake: (ms) => setTimeout(() => started.settle(), ms),
      changed: catchUp,
    });
    keeper = started;
    started.tick();
  }

  async function end(lingerMs: number): Promise<void> {
    isEnding = true;
    await opening;
    keeper?.endLease();
    const deadline = systemMs() + LAST_TRY_MS;
    if (lingerMs > 0) await sleep(lingerMs);
    while (keeper && !keeper.isAllOff && systemMs() < deadline) await sleep(5);
    process.exit(keeper?.isAllOff === false ? 1 : 0);
  }

  process.title = 'kettled-guard';
  process.on('message', (message: ToGuard) => {
    owesAnswer = true;
    catchUp();
    if (isEnding) return;
    if (message.type === 'open') opening = start(message.plans);
    if (message.type === 'drive') keeper?.drive(message.serial, message.at, message.on);
  });
  process.on('disconnect', () => void end(0));
  if (!process.connected) void end(0);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT']) process.on(signal, () => void end(SIGNAL_GRACE_MS));
}
