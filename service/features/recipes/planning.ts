/** How the parts of a plan speak to the brewer. */
export interface Planning {
  warn: (text: string) => void;
  /** A temperature in the display unit. */
  degrees: (celsius: number) => string;
}
