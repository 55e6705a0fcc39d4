/** What a probe read, and what the temperature really was, in °C. */
export interface CalibrationPoint {
  reads: number;
  actual: number;
}

export interface Calibration {
  low: CalibrationPoint;
  high: CalibrationPoint;
}

/** A probe that is further out than this is broken, or wired wrongly. */
export const LARGEST_CORRECTION = 5;

/** The straight line through both points, which is never followed beyond the limit. */
export function calibrated(reading: number, calibration: Calibration | undefined): number {
  if (!calibration) return reading;
  const { low, high } = calibration;
  const actual = low.actual + ((reading - low.reads) * (high.actual - low.actual)) / (high.reads - low.reads);
  return Math.max(reading - LARGEST_CORRECTION, Math.min(reading + LARGEST_CORRECTION, actual));
}
