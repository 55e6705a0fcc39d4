// Nothing here requests a line, writes to a chip or sends a relay a command.
import { accessSync, constants, existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { loadCertificate } from '../../../broker/tls.js';
import { firstKey } from '../../../drivers/pins/bank.js';
import type { ExpanderPlan, GpioPlan } from '../../../drivers/pins/bank.js';
import { CONSUMER, HEADER_LABELS } from '../../../drivers/pins/gpio-chip.js';
import { findChip, refusePin } from '../../../drivers/pins/gpio.js';
import { openBus } from '../../../drivers/pins/pcf8574.js';
import { planBanks } from '../../../drivers/pins/plan.js';
import { remoteOutputs } from '../../../drivers/remote/devices.js';
import { probeDialect } from '../../../drivers/remote/dialects.js';
import { DeviceError, describeI2cError } from '../../../drivers/trouble.js';
import { messageOf } from '../../api/errors.js';
import type { Config } from '../../config/schema.js';
import { formatTemperature } from '../../core/units/temperature.js';
import { hex } from '../../core/units/plain.js';
import { checkPinsAtBoot, checkStrictGpiod } from './boot.js';
import { ok, problem, risk } from './finding.js';
import type { Finding } from './finding.js';
import { checkIio, checkOneWire, checkProbeNames, checkRigNamed } from './probes.js';

function isWritable(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

function checkData({ data }: Config): Finding[] {
  let nearest = data;
  while (!existsSync(nearest) && nearest !== dirname(nearest)) nearest = dirname(nearest);
  if (isWritable(nearest)) return [ok(`The data folder ${data} can be written.`)];
  return [
    risk(`This user may not write in ${nearest}: run the doctor as the user that runs kettled, or change "data".`),
  ];
}

function checkGpio(plan: GpioPlan, config: Config, root: string): Finding[] {
  const chip = findChip(plan);
  const pins = [...plan.outputs, ...plan.inputs].map((pin) => {
    const isOurs = pin.line < chip.lines && chip.holderOf(pin.line) === CONSUMER;
    const obstacle = isOurs ? null : chip.obstacleTo(pin.line);
    return obstacle
      ? problem(`${config.locate(pin.key)}: ${refusePin(pin, obstacle).message}`)
      : ok(`GPIO ${pin.line} for ${pin.key} is ${isOurs ? 'held by the running kettled' : 'free'}.`);
  });
  chip.close();
  const strict = plan.outputs.length > 0 ? [checkStrictGpiod(chip.label, root)] : [];
  const boot = HEADER_LABELS.includes(chip.label) ? [...strict, ...checkPinsAtBoot(plan, root)] : [];
  return [ok(`The GPIO chip is ${chip.label}, at ${chip.path}.`), ...pins, ...boot];
}

async function checkI2cChip(what: string, key: string, bus: number, address: number): Promise<Finding[]> {
  try {
    const open = await openBus(bus);
    await open.i2cRead(address, 1, Buffer.alloc(1)).finally(() => open.close());
    return [ok(`The ${what} answers at ${hex(address)} on /dev/i2c-${bus}.`)];
  } catch (error) {
    throw new DeviceError(key, `Cannot use the ${what}: ${describeI2cError(error, bus, address)}.`);
  }
}

const checkPolarity = ({ outputs }: ExpanderPlan): Finding[] =>
  outputs
    .filter(({ activeLow, name }) => !activeLow && name !== 'heartbeat')
    .map(({ key }) =>
      risk(
        `A PCF8574 starts with its pins high, so ${key} is on from power-on until kettled starts: use a relay that is on when its pin is low.`,
      ),
    );

function checkTls({ mqtt }: Config): Finding[] {
  if (!mqtt.tls || mqtt.url) return [];
  loadCertificate(mqtt.tls);
  return [ok('The TLS certificate and its key belong together.')];
}

async function checkRemote(config: Config): Promise<Finding[]> {
  const probes = Object.entries(config.probes).flatMap(([name, entry]) => {
    const dialect = probeDialect(entry);
    if (!dialect) return [];
    const read = (text: string): string | undefined => {
      const celsius = dialect.read(text);
      return celsius === undefined ? undefined : `reads ${formatTemperature(celsius, 'C')}`;
    };
    return { key: `probes.${name}`, send: dialect.poll ? [dialect.poll] : [], replies: dialect.replies, read };
  });
  const relays = remoteOutputs(config).map(([name, { ask, replies, readState }]) => {
    const read = (text: string): string | undefined => ['is off', 'is on'][Number(readState(text))];
    return { key: `outputs.${name}`, send: ask ? [ask] : [], replies, read };
  });
  const questions = [...probes, ...relays];
  if (!config.mqtt.url) {
    const keys = questions.map(({ key }) => key).join(', ');
    return keys
      ? [risk(`Not checked, being on kettled's own broker: ${keys}. While kettled runs, see \`kettled status\`.`)]
      : [];
  }
  const { askDevices } = await import('../../../drivers/remote/visit.js');
  const answers = await askDevices(config.mqtt.url, config.mqtt, questions);
  return [
    ok('The broker lets kettled in.'),
    ...questions.map(({ key, replies, send }, index) => {
      if (answers[index]) return ok(`${key} ${answers[index]}.`);
      if (send.length === 0 && key.startsWith('outputs')) return risk(`${key} cannot be checked without a command.`);
      return problem(`${config.locate(key)}: nothing for ${key} came on ${replies}: check the device and its topic.`);
    }),
  ];
}

/** `root` is where /boot, /proc and /sys/module are. */
export async function examine(config: Config, root = '/'): Promise<Finding[]> {
  const { lcd } = config.panel;
  const checks: (() => Finding[] | Promise<Finding[]>)[] = [
    () => checkData(config),
    ...planBanks(config).flatMap((plan): typeof checks =>
      plan.kind === 'gpio'
        ? [() => checkGpio(plan, config, root)]
        : [() => checkI2cChip('PCF8574', firstKey(plan), plan.bus, plan.address), () => checkPolarity(plan)],
    ),
    () => (lcd ? checkI2cChip('LCD', 'panel.lcd', lcd.bus, lcd.address) : []),
    () => checkProbeNames(config),
    () => checkRigNamed(config),
    () => checkOneWire(config, root),
    () => checkIio(config),
    () => checkTls(config),
    () => checkRemote(config),
  ];
  const findings: Finding[] = [];
  for (const check of checks) {
    try {
      findings.push(...(await check()));
    } catch (error) {
      findings.push(problem((error instanceof DeviceError ? `${config.locate(error.key)}: ` : '') + messageOf(error)));
    }
  }
  return findings;
}
