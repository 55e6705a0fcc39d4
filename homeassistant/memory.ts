import * as z from 'zod';
import type { Format } from '../service/store/format.js';
import type { Store, StoredFile } from '../service/store/store.js';

/** What the brewer has dialled in for a start that has not happened yet. */
export interface Choices {
  target: number;
  delayMinutes: number;
  readyAt: string;
}

/** A component's platform, by its key. */
export type Platforms = Record<string, string>;

interface Remembered {
  choices: Choices;
  /** Where the device was last announced, and every component that it has had there. */
  announced: { id: string; topic: string; platforms: Platforms } | null;
  /** Home Assistant may still have the entities loaded as format 1 announced them, within reach of a whole room. */
  unguarded: boolean;
  /** All that the heaters have used. */
  kwh: number;
  /** The last that was logged. */
  gravity: number | null;
}

const schema: z.ZodType<Remembered> = z.object({
  choices: z.object({ target: z.number(), delayMinutes: z.number(), readyAt: z.string() }),
  announced: z.object({ id: z.string(), topic: z.string(), platforms: z.record(z.string(), z.string()) }).nullable(),
  unguarded: z.boolean(),
  kwh: z.number().min(0),
  gravity: z.number().nullable().default(null),
});

const FORMAT: Format<Remembered> = {
  version: 2,
  parse: (data) => schema.parse(data),
  migrations: { 1: (old) => ({ ...(old as object), unguarded: true, kwh: 0 }) },
};

const FRESH: Remembered = {
  choices: { target: 65, delayMinutes: 60, readyAt: '07:00' },
  announced: null,
  unguarded: false,
  kwh: 0,
  gravity: null,
};

export class Memory {
  private readonly file: StoredFile<Remembered>;
  private value: Remembered;

  constructor(store: Pick<Store, 'file'>) {
    this.file = store.file('homeassistant', FORMAT);
    this.value = this.file.load() ?? FRESH;
  }

  get choices(): Choices {
    return this.value.choices;
  }

  get announced(): Remembered['announced'] {
    return this.value.announced;
  }

  get unguarded(): boolean {
    return this.value.unguarded;
  }

  get kwh(): number {
    return this.value.kwh;
  }

  get gravity(): number | null {
    return this.value.gravity;
  }

  choose(choices: Partial<Choices>): void {
    this.change({ choices: { ...this.choices, ...choices } });
  }

  change(part: Partial<Remembered>, routine = false): void {
    const next = { ...this.value, ...part };
    if (JSON.stringify(next) === JSON.stringify(this.value)) return;
    this.value = next;
    this.file.save(next, { routine });
  }
}
