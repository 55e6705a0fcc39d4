// Which sound goes with which news, and when it has lost its reason.
import type { BrewEvent } from '../api/types.js';
import type { Brew } from './brew/brew.js';
import type { Buzzer, Sound } from './control/buzzer.js';
import type { Safety } from './safety/safety.js';

export function soundFor(event: BrewEvent): Sound | null {
  switch (event.type) {
    case 'alarm':
      return event.id === 'heat-timeout' ? 'timeout' : 'alarm';
    case 'addition':
    case 'boil-soon':
      return event.type;
    case 'warning':
      return event.id === 'unattended' ? 'unattended' : null;
    case 'prompt':
      // After a stop or a power cut everything stays off, the buzzer too.
      return event.id === 'resume' ? null : 'prompt';
    case 'timer':
      return event.state === 'ended' ? 'timer' : null;
    default:
      return null;
  }
}

export function endStaleSounds(buzzer: Buzzer, { urgent, unattended }: Safety, brew: Brew | null): void {
  if (!urgent) buzzer.stop('alarm');
  if (!urgent) buzzer.stop('timeout');
  if (unattended === null) buzzer.stop('unattended');
  if (brew?.runner.phase !== 'asking') buzzer.stop('prompt');
  if (buzzer.sounds('addition') && !brew?.runner.additions.anyDue) buzzer.stop('addition');
}
