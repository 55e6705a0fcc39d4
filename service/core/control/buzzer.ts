/** Times on and off in turn, in ms. They differ in rhythm, so that they can be told apart from the next room. */
const PATTERNS = {
  alarm: { beats: [250, 250], forMs: Infinity },
  /** Everything is off and safe, so the house may sleep again. */
  timeout: { beats: [250, 250], forMs: 600_000 },
  unattended: { beats: [600, 200, 600, 200, 600, 2800], forMs: 600_000 },
  addition: { beats: [150, 150, 150, 150, 150, 4250], forMs: 120_000 },
  'boil-soon': { beats: [1000, 300, 150, 150, 150, 3250], forMs: 60_000 },
  prompt: { beats: [1000, 9000], forMs: 600_000 },
  timer: { beats: [500, 250, 500, 1750], forMs: 9000 },
  key: { beats: [40, 0], forMs: 40 },
} as const;

export type Sound = keyof typeof PATTERNS;
const MOST_URGENT_FIRST = Object.keys(PATTERNS) as Sound[];

export class Buzzer {
  /** How long each sound has been called for. */
  readonly #ages = new Map<Sound, number>();

  start(sound: Sound): void {
    this.#ages.set(sound, 0);
  }

  stop(sound: Sound): void {
    this.#ages.delete(sound);
  }

  silence(): void {
    this.#ages.clear();
  }

  sounds(sound: Sound): boolean {
    return this.#ages.has(sound);
  }

  elapse(ms: number): void {
    for (const [sound, age] of this.#ages) {
      if (age + ms >= PATTERNS[sound].forMs) this.#ages.delete(sound);
      else this.#ages.set(sound, age + ms);
    }
  }

  now(): { on: boolean; forMs: number } {
    const sound = MOST_URGENT_FIRST.find((candidate) => this.#ages.has(candidate));
    if (!sound) return { on: false, forMs: Infinity };
    const beats: readonly number[] = PATTERNS[sound].beats;
    let leftMs = Number(this.#ages.get(sound)) % beats.reduce((sum, beat) => sum + beat);
    const index = beats.findIndex((beat) => (leftMs -= beat) < 0);
    return { on: index % 2 === 0, forMs: -leftMs };
  }
}
