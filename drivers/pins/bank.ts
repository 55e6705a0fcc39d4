// A bank is the pins of one chip. Plans are plain data, so that they can be sent to the guard.

export interface Pin {
  /** The config key: `outputs.primary`, `inputs.float`. */
  key: string;
  name: string;
  line: number;
  /** On, pressed or tripped when the pin is low. */
  activeLow: boolean;
  pull?: 'up' | 'down' | 'none';
}

interface Pins {
  outputs: Pin[];
  inputs: Pin[];
}

export type GpioPlan = Pins & { kind: 'gpio'; chip?: string };
export type ExpanderPlan = Pins & { kind: 'pcf8574'; bus: number; address: number };
export type BankPlan = GpioPlan | ExpanderPlan;

/** Opened with every output off. A failure is thrown with its cause and fix in words. */
export interface Bank {
  readonly plan: BankPlan;
  /** Switches these outputs on and the rest off; no on comes before an off. */
  write(on: readonly string[]): Promise<void>;
  /** The names of the active inputs. */
  read(): Promise<string[]>;
  /**
   * Calls the listener once, at the next edge of any input or at once for one since the last call. A chip that has no such
   * thing, or answers false, has to be polled.
   */
  awaitEdge?(listener: () => void): boolean;
  close(): Promise<void>;
}

export type OpenBank = (plan: BankPlan) => Promise<Bank>;

export const firstKey = (plan: BankPlan): string => [...plan.outputs, ...plan.inputs][0]?.key ?? 'outputs';
