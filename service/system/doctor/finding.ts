export interface Finding {
  /** A `problem` stops kettled or the heat, or is sure to switch something on unasked. A `risk` is neither. */
  level: 'ok' | 'risk' | 'problem';
  text: string;
}

export const ok = (text: string): Finding => ({ level: 'ok', text });
export const risk = (text: string): Finding => ({ level: 'risk', text });
export const problem = (text: string): Finding => ({ level: 'problem', text });
