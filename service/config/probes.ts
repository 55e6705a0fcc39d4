// Where each probe is, and how its readings are corrected.
import * as z from 'zod';
import { LARGEST_CORRECTION } from '../core/rig/calibration.js';
import { remoteKeys, oneDriver } from './devices.js';
import { degreesValue, ohmsValue, scaleValue } from './spellings.js';
import { SECTION, payloadValue } from './values.js';

/** The DS18S20, DS1822, DS18B20, and the MAX31850 and DS1825, which share a family. */
export const ONE_WIRE_PROBE = /^(10|22|28|3b)-[\da-f]{12}$/;

const ADDRESS_ERROR = 'must be an address such as 28-0316a2791aff: `kettled probes` lists them';
export const probeAddress = z
  .string({ error: ADDRESS_ERROR })
  .toLowerCase()
  .regex(ONE_WIRE_PROBE, { error: ADDRESS_ERROR });

const IIO_ERROR = 'must say where the chip is, such as spi0.0: `kettled probes` lists them';
const iioPlace = z
  .string({ error: IIO_ERROR })
  .toLowerCase()
  .regex(/^\w[\w.:-]{0,63}$/, { error: IIO_ERROR });

/** Closer together, a small error in either point would tilt the line a long way. */
const LEAST_SPAN = 30;
const LARGEST_TILT = 0.1;

const point = z
  .strictObject({ reads: degreesValue(-10, 115), actual: degreesValue(-10, 115) }, SECTION)
  .refine(({ reads, actual }) => Math.abs(reads - actual) <= LARGEST_CORRECTION, {
    error: `is more than ${LARGEST_CORRECTION} °C out, which is a fault and no calibration: check the units, the probe and its wiring`,
  });

const calibration = z.strictObject({ low: point, high: point }, SECTION).superRefine(({ low, high }, context) => {
  const span = high.actual - low.actual;
  const refuse = (message: string): void => context.addIssue({ code: 'custom', message });
  if (span < LEAST_SPAN)
    refuse(`needs high at least ${LEAST_SPAN} °C above low: for one point, set the probe's offset`);
  else if (Math.abs((high.reads - low.reads) / span - 1) > LARGEST_TILT) {
    refuse(`changes the probe's slope by more than ${LARGEST_TILT * 100} %: measure both points again`);
  }
});

const PLATINUM_OHMS = new Map([
  ['pt100', 100],
  ['pt1000', 1000],
]);
/** The common boards have 430 Ω for a PT100 and 4300 Ω for a PT1000. */
const USUAL_REFERENCE = 4.3;

/** The probe's resistance at 0 °C, and that of the reference on its board. */
export function platinumOf(entry: { sensor?: string; reference?: number }): { ohms: number; reference: number } {
  const ohms = PLATINUM_OHMS.get(entry.sensor?.toLowerCase().replace(/[ -]/, '') ?? 'pt100') ?? NaN;
  return { ohms, reference: entry.reference ?? ohms * USUAL_REFERENCE };
}

export const probeSchema = z
  .strictObject(
    {
      ds18b20: probeAddress.optional(),
      ds18s20: probeAddress.optional(),
      max31850: probeAddress.optional(),
      iio: iioPlace.optional(),
      ...remoteKeys,
      sensor: payloadValue.optional(),
      reference: ohmsValue(200, 10_000).optional(),
      unit: scaleValue.optional(),
      calibration: calibration.optional(),
    },
    SECTION,
  )
  .superRefine(
    oneDriver({
      ds18b20: {},
      ds18s20: {},
      max31850: {},
      iio: { takes: ['sensor', 'reference'] },
      tasmota: { takes: ['sensor'] },
      esphome: { needs: ['entity'], takes: ['unit'] },
      shelly: { takes: ['channel'] },
      mqtt: { takes: ['field', 'unit'] },
    }),
  )
  .superRefine((entry, context) => {
    if (entry.iio === undefined) return;
    const { ohms, reference } = platinumOf(entry);
    const refuse = (key: string, message: string): void => context.addIssue({ code: 'custom', path: [key], message });
    if (Number.isNaN(ohms)) refuse('sensor', 'must be PT100 or PT1000: leave it out for a thermocouple');
    else if (reference < 2 * ohms || reference > 10 * ohms) {
      refuse('reference', `must be from ${2 * ohms} to ${10 * ohms} Ω for a PT${ohms}: correct it, or sensor`);
    }
  });

export type ProbeEntry = z.infer<typeof probeSchema>;
