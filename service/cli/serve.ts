// The one place that wires things together.
import { setFlagsFromString } from 'node:v8';
import type { Logger } from 'pino';
import { mayReplyTo } from '../../broker/topics.js';
import { openMqtt } from '../../broker/open.js';
import { Simulator } from '../../drivers/simulator/simulator.js';
import { bindMqtt } from '../engine/mqtt.js';
import type { Config } from '../config/schema.js';
import { describeRig } from '../core/rig/rigs.js';
import { followSystemTime } from '../engine/clock.js';
import { Engine } from '../engine/engine.js';
import type { Feature, Service } from '../engine/service.js';
import { Warnings } from '../engine/warnings.js';
import { Store } from '../store/store.js';
import { banner } from './banner.js';
import { createFeatures, startFeatures } from './features.js';
import { createLog } from './log.js';
import { optimiseOnceBusy } from './v8-flags.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** The outputs go off first; this is for the goodbyes, which a dead network or disk could hold up for ever. */
const LONGEST_SHUTDOWN_MS = 8000;

type Undo = () => unknown;

/** A program that runs kettled within itself. It greets the user in its own way, so no banner is printed. */
export interface Host {
  log: Logger;
  features(service: Service): Feature[];
}

async function open(config: Config, speed: number, log: Logger, undo: Undo[], host?: Host): Promise<void> {
  const warnings = new Warnings();
  const store = await Store.open(config.data, warnings.set);
  undo.push(() => store.close());
  const mqtt = await openMqtt(config, log);
  undo.push(() => mqtt.close());
  const { link } = mqtt;

  const description = { ...describeRig(config.rig, config.limits.ceiling), probes: config.probes };
  const simulator = config.simulate ? new Simulator({ description }) : null;
  const rig =
    simulator ??
    (await (await import('../../drivers/hardware.js')).openHardware(config, { link, store, log, warn: warnings.set }));
  undo.push(() => rig.close());
  const engine = new Engine({ config, log, store, link, rig, description, warnings, simulator, speed });
  engine.events.on('event', ({ type, text }) =>
    log[type === 'alarm' ? 'error' : type === 'warning' ? 'warn' : 'info']({ event: type }, text),
  );
  if (speed === 1) engine.events.on('tick', optimiseOnceBusy(setFlagsFromString));

  // A brew that may resume unasked first tries the disk.
  await store.flush();
  const features = [...createFeatures(engine), ...(host?.features(engine) ?? [])];
  bindMqtt(engine, link, (topic) => mayReplyTo(topic, config));
  // In place of the rig's own entry: stopping the engine closes it, and comes before all else.
  undo.splice(-1, 1, ...features.map((feature) => () => feature.close?.()), () => engine.stop());
  await startFeatures(engine, features);
  if (!simulator) followSystemTime(engine.clock);

  mqtt.connect();
  // An outside broker may be down for a while, but with our own the commands to try can be made to work at once.
  if (!config.mqtt.url) await new Promise<void>((resolve) => link.onConnect(resolve));
  if (!host) process.stdout.write(`${banner(config, speed, mqtt)}\n`);
}

/** Runs until a signal or a crash, either of which switches everything off before anything else. */
export async function serve(config: Config, speed: number, host?: Host): Promise<void> {
  const log = host?.log ?? (await createLog());
  const undo: Undo[] = [];
  let closing: Promise<void> | null = null;
  const close = async (): Promise<void> => {
    for (const step of undo.reverse()) {
      try {
        await step();
      } catch (error) {
        log.error({ err: error }, 'Part of the shutdown failed.');
      }
    }
  };
  const exit = (status: number): void => {
    setTimeout(() => process.exit(status), LONGEST_SHUTDOWN_MS);
    closing ??= close().then(() => process.exit(status));
  };
  for (const signal of SIGNALS) process.on(signal, () => exit(0));
  process.on('uncaughtException', (error) => {
    log.fatal({ err: error }, 'kettled has crashed, and is switching everything off.');
    exit(1);
  });
  try {
    await open(config, speed, log, undo, host);
  } catch (error) {
    await (closing ??= close());
    throw error;
  }
}
