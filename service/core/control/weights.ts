// Rival guesses share an opinion by how well each has predicted.

export interface Rival {
  /** The logarithm of how well it has predicted, against the best. */
  score: number;
  /** Its share in the opinion. */
  weight: number;
}

/** No score falls below `worst`, so that any rival can come back. Below `counted`, one is not worth the sums. */
export function weigh(rivals: readonly Rival[], worst: number, counted: number): void {
  let top = -Infinity;
  for (const { score } of rivals) top = Math.max(top, score);
  let total = 0;
  for (const rival of rivals) {
    rival.score = Math.max(worst, rival.score - top);
    rival.weight = rival.score < counted ? 0 : Math.exp(rival.score);
    total += rival.weight;
  }
  for (const rival of rivals) rival.weight /= total;
}

export function opinion<One extends Rival>(rivals: readonly One[], of: (rival: One) => number): number {
  let sum = 0;
  for (const rival of rivals) if (rival.weight > 0) sum += rival.weight * of(rival);
  return sum;
}

/** Errors that lean one way by more than this many standard deviations are a disturbance. */
const SURPRISING = 1.3;

/** Tells a disturbance from noise. */
export class Surprise {
  /** How far recent errors lean beyond what is expected, in standard deviations. 0 while all is well. */
  level = 0;
  #lean = 0;

  note(deviations: number): void {
    this.#lean += 0.3 * (Math.min(10, Math.max(-10, deviations)) - this.#lean);
    this.level = Math.max(0, Math.abs(this.#lean) - SURPRISING);
  }

  clear(): void {
    this.#lean = this.level = 0;
  }
}
