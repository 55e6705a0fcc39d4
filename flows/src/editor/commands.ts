export interface Entry {
  about: string;
  /** What the payload starts as when the command is chosen. No example switches heat on. */
  example?: object | 'msg.payload';
}

/** Offered even with no kettled online. One that is online adds the rest of its commands. */
export const COMMANDS: Record<string, Entry> = {
  stop: { about: 'Switch everything off at once. A brew keeps its place and asks whether to resume.' },
  'brew/start': {
    about: 'Start the loaded schedule. Takes delayMinutes, readyAt such as "07:00", or from, a key of the plan.',
  },
  'brew/confirm': {
    about: 'Answer a prompt. Name it, so that no other prompt is answered by mistake; choice is optional.',
    example: { prompt: 'add-malt' },
  },
  'brew/pause': {
    about: 'Pause the brew. With hold, and in the boil, only the timer stops.',
    example: { hold: false },
  },
  'brew/resume': { about: 'End a pause.' },
  'brew/skip': { about: 'Skip to the next step.' },
  'brew/back': { about: 'Begin the step before again.' },
  'brew/goto': { about: 'Go to a step, by its key in the plan.', example: 'msg.payload' },
  'brew/edit': {
    about:
      'Change this step and later ones to those of a whole schedule. For one value, set msg.topic to a path such as brew/edit/boil.minutes.',
    example: 'msg.payload',
  },
  'plan/get': { about: 'Reply with the steps of the running brew, or else of the loaded schedule.' },
  'brew/extend': { about: 'Hold this step past the end of its timer, or stop holding it.', example: { on: true } },
  'brew/abort': { about: 'End the brew for good.' },
  'addition/ack': { about: 'Mark the additions that are due as added. Takes an id for just one.' },
  'alarm/clear': { about: 'Clear the alarms. Refused while the cause lasts.' },
  'buzzer/silence': {
    about:
      'Silence the buzzer, and say that someone is there. Never send it on a timer: an unattended kettle would go on heating.',
  },
  'timer/add': { about: 'Add to the time left; a negative number takes time off.', example: { minutes: 10 } },
  'power/set': {
    about: 'Limit the power until the step or manual mode ends; null lifts it.',
    example: { percent: 70 },
  },
  'timer/start': { about: 'Start a timer that is waiting for its temperature.' },
  'target/set': { about: 'Change the target: °C, or text such as "152F".', example: { temperature: 66 } },
  'pump/set': { about: 'Switch the pump.', example: { on: false } },
  'heater/set': {
    about: 'Switch primary, secondary, sparge or tube in manual mode, or sparge in a brew.',
    example: { heater: 'primary', on: false },
  },
  'manual/start': {
    about:
      'Enter manual mode. Heat and pump are off unless true; minutes sets a countdown, and thenOff ends the run with it.',
    example: { target: 66, heat: false, pump: false },
  },
  'state/get': { about: 'Reply with the state.' },
  'settings/set': { about: 'Change some settings, all or nothing.', example: { boil: { power: 85 } } },
  'schedule/set': { about: 'Replace the schedule.', example: 'msg.payload' },
  'recipe/import': { about: 'Save the recipes in a file, given as a Buffer.', example: 'msg.payload' },
  'recipe/sync': { about: 'Fetch recipes from Brewfather. The node waits at least ten minutes for this reply.' },
  'recipe/load': { about: 'Make a saved recipe the schedule.', example: { name: 'Pale ale' } },
  'log/note': { about: "Add a note to the brew's log.", example: 'msg.payload' },
  'log/export': { about: 'Reply with a log as csv, json or svg; by default the latest.', example: { format: 'csv' } },
};
