/** Real time, whatever the simulator's speed. */
export const PANEL_TIMES = {
  /** Nobody reads a new screen and answers it faster than this. */
  readingMs: 700,
  hintMs: 3000,
  /** While the kettle is at work, a page that is left open closes after this long. */
  pageMs: 60_000,
  addressMs: 10_000,
} as const;
