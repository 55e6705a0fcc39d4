import type { Key } from '../service/api/types.js';
import type { Fittings, Levels, Switch } from '../service/core/control/switching.js';
import type { RawReadings, RigStatus } from '../service/core/safety/inputs.js';

/** A kettle's probes, outputs and inputs, real or simulated. No method but `close` waits for anything. */
export interface Rig {
  readonly fittings: Fittings;
  /** Named probes, the default one first. */
  probeNames(): readonly string[];
  /** Called once a second. Each reading is handed over once. */
  takeReadings(): RawReadings;
  /** Called once a second with the probes that control heat, for a bus that cannot read them all at once. */
  prefer?(probes: readonly string[]): void;
  status(): RigStatus;
  /** Called on every change and, for a real rig, at least twice a second. Outputs expire when the calls stop. */
  drive(levels: Readonly<Levels>): void;
  /** Whether an output that is driven on may have dropped out, as a relay does in a gap of the network. */
  mayHaveDropped?(output: Switch): boolean;
  /** The listener is told at once when `status` or `probeNames` changes. */
  onChange(listener: () => void): void;
  /** Raw edges from the panel's buttons, not debounced. */
  onButton(listener: (key: Key, down: boolean) => void): void;
  /** For rigs whose probes are found on a bus. */
  readonly naming?: {
    list(): { address: string; name: string | null; temperature: number | null }[];
    /** Null takes the name away. Throws a `Refusal`. */
    assign(address: string, name: string | null): void;
  };
  /** Switches everything off and lets go of the devices. */
  close(): Promise<void>;
}
