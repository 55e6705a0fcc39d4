<template>
  <div class="k-card" v-if="!state">
    <p class="k-note k-alarm" role="alert">kettled is offline, so nothing is known about the kettle.</p>
  </div>
  <div class="k-card" v-else>
    <div class="k-row k-spread">
      <div class="k-grow">
        <div class="k-quiet">
          {{ state.session?.name ?? (view.next ? 'Loaded: ' + view.next : 'No recipe loaded') }}
        </div>
        <h2>{{ state.summary }}</h2>
      </div>
      <button class="k-danger" @click="ask('stop')">Stop</button>
    </div>

    <div class="k-figures">
      <div>
        <b>{{ degrees(state.temperature) }}</b>{{ lead?.label ?? 'temperature' }}
      </div>
      <div>
        <b>{{ degrees(state.target) }}</b>target
      </div>
      <div>
        <b role="timer">{{ clock }}</b>{{ clockLabel }}
      </div>
    </div>
    <div class="k-row k-readings">
      <span v-for="reading in others"
        >{{ reading.label }} <b>{{ degrees(reading.value) }}</b></span
      >
      <span
        >power <b>{{ Math.round(state.power) }} %</b></span
      >
      <span v-if="typeof state.powerLimit === 'number'"
        >limit <b>{{ state.powerLimit }} %</b></span
      >
    </div>
    <!-- Lamps and not words: an element is dark between its pulses, and heating all the same. -->
    <div class="k-row k-lamps">
      <span
        class="k-chip"
        v-for="{ name, label } in view.outputs"
        :class="{ 'k-on': state.outputs[name] }"
        :aria-current="state.outputs[name]"
        >{{ label }}</span
      >
    </div>

    <div class="k-card k-calls">
      <div class="k-note k-alarm" role="alert" v-if="state.alarms.length">
        <p v-for="alarm in state.alarms">{{ alarm.text }}</p>
        <div class="k-row">
          <button @click="ask('alarm/clear')">Clear alarms</button>
          <button @click="ask('buzzer/silence')">Silence</button>
        </div>
      </div>
      <div class="k-note k-alarm" role="alert" v-if="view.absence">
        <p>{{ view.absence }}</p>
        <button class="k-main" @click="ask('buzzer/silence')">I am here</button>
      </div>
      <div class="k-note" v-if="state.prompt" :data-prompt="state.prompt.id">
        <p>{{ state.prompt.text }}</p>
        <div class="k-row">
          <button
            v-for="(choice, index) in state.prompt.choices"
            :class="{ 'k-main': index === 0 }"
            :disabled="settling"
            @click="choose(state.prompt.id, choice)"
          >
            {{ { ok: 'OK', heat: 'Use the element' }[choice] ?? choice[0].toUpperCase() + choice.slice(1) }}
          </button>
        </div>
      </div>
      <div class="k-note k-row k-spread" v-for="addition in view.due" :key="addition.id">
        <p class="k-grow">{{ addition.text }}</p>
        <button class="k-main" :disabled="settling" @click="ask('addition/ack', { id: addition.id })">
          {{ addition.text.startsWith('Add') ? 'Added' : 'Done' }}
        </button>
      </div>
      <p class="k-note" role="status" v-for="notice in notices" :class="{ 'k-aside': notice.type !== 'boil-soon' }">
        {{ notice.text }}
      </p>
    </div>

    <fieldset class="k-card" :disabled="settling" v-if="state.session && state.prompt?.id !== 'resume'">
      <div class="k-row k-even" v-if="timed">
        <button @click="addTime(-5)">−5 min</button>
        <button @click="addTime(5)">+5 min</button>
        <button v-if="view.kind.extend" @click="ask('brew/extend', { on: !state.extended })">
          {{ state.extended ? 'End on time' : 'Run past timer' }}
        </button>
      </div>
      <p class="k-quiet" v-if="state.manual?.thenOff">Everything stops when the countdown ends.</p>
      <template v-if="state.mode === 'auto'">
        <div class="k-row k-even">
          <button class="k-main" v-if="state.paused" @click="ask('brew/resume')">Unpause</button>
          <button v-for="{ label, hold } in pauses" :key="label" @click="ask('brew/pause', { hold })">
            {{ label }}
          </button>
        </div>
        <div class="k-row k-even">
          <button
            :disabled="state.step.index === 0"
            @click="move('brew/back', 'Begin the step before this one again?', 'Go back')"
          >
            Step back
          </button>
          <button :disabled="view.kind.mustAnswer" @click="move('brew/skip', 'Skip this step?', 'Skip')">
            Skip step
          </button>
          <button @click="abort">Abort brew</button>
        </div>
      </template>
    </fieldset>
    <form class="k-row" v-else-if="state.mode === 'idle' && view.next" @submit.prevent="start">
      <label>Strike water ready at (optional)<input type="time" v-model="readyAt" /></label>
      <button class="k-main">Start brew</button>
    </form>
    <p v-else-if="state.mode === 'idle'">To brew, first <router-link to="recipes">load a recipe</router-link>.</p>
  </div>
</template>

<script>
export default {
  data() {
    return { readyAt: '', settling: false };
  },
  computed: {
    view() {
      return this.msg.payload ?? {};
    },
    state() {
      return this.view.state;
    },
    questions() {
      return [this.state?.prompt?.id, this.view.due?.length, Boolean(this.view.absence)].join();
    },
    lead() {
      return this.view.readings.find(({ name }) => name === this.state.probe);
    },
    others() {
      return this.view.readings.filter((reading) => reading !== this.lead);
    },
    notices() {
      return [...this.view.notices, ...this.state.warnings.filter(({ id }) => id !== 'unattended')];
    },
    timed() {
      return typeof this.state.timer?.totalSeconds === 'number' && this.view.kind.timer !== 'quiet';
    },
    pauses() {
      const { paused, holding, target } = this.state;
      const { heatsInPause, holds } = this.view.kind;
      if (heatsInPause) return paused ? [] : [{ label: 'Pause timer, keep boiling', hold: false }];
      if (target === null || holds === 'chiller') return paused ? [] : [{ label: 'Pause', hold: false }];
      const both = [
        { label: 'Pause, keep warm', hold: true },
        { label: 'Pause, no heat', hold: false },
      ];
      return both.filter(({ hold }) => !paused || hold !== holding);
    },
    clock() {
      const timer = this.state.timer;
      if (!timer) return '–';
      const over = timer.state === 'overtime';
      const time = over ? timer.elapsedSeconds - timer.totalSeconds : (timer.remainingSeconds ?? timer.elapsedSeconds);
      const whole = Math.round(time);
      const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
      const pad = (part) => String(part).padStart(2, '0');
      return `${over ? '+' : ''}${hours ? hours + ':' + pad(minutes) : minutes}:${pad(whole % 60)}`;
    },
    clockLabel() {
      const timer = this.state.timer;
      if (timer?.state !== 'running') return timer ? `timer ${timer.state}` : 'timer';
      return timer.remainingSeconds === null ? 'elapsed' : 'left';
    },
  },
  watch: {
    // The next question's buttons appear under the finger, where a double tap would answer it unread.
    questions() {
      this.settling = true;
      setTimeout(() => (this.settling = false), 700);
    },
  },
  methods: {
    ask(command, payload) {
      return window.kettled.ask(command, payload);
    },
    degrees(celsius) {
      if (celsius === null) return '–';
      return `${(this.view.unit === 'F' ? celsius * 1.8 + 32 : celsius).toFixed(1)} °${this.view.unit}`;
    },
    start() {
      this.ask('brew/start', this.readyAt ? { readyAt: this.readyAt } : {});
    },
    async choose(prompt, choice) {
      const question = { discard: ['Discard this brew for good?', 'Discard'], skip: ['Skip this step?', 'Skip'] }[
        choice
      ];
      if (!question || (await window.kettled.confirm(...question))) this.ask('brew/confirm', { prompt, choice });
    },
    addTime(minutes) {
      const left = this.state.timer.remainingSeconds + 60 * minutes;
      if (left < 0 || left > 60) return this.ask('timer/add', { minutes });
      return this.move('timer/add', 'Take off nearly all the time that is left?', 'Shorten', { minutes });
    },
    // The step may end while the question is open, and the move would then be from another.
    async move(command, question, action, payload) {
      const place = () => [this.state?.session?.id, this.state?.step?.key].join();
      const asked = place();
      if (!(await window.kettled.confirm(`${question} ${this.state.summary}.`, action))) return;
      if (place() === asked) this.ask(command, payload);
      else window.kettled.refuse('The brew has moved on by itself, so nothing was changed.');
    },
    async abort() {
      const text = `Abort ${this.state.session.name}? It cannot be resumed.`;
      if (await window.kettled.confirm(text, 'Abort')) this.ask('brew/abort');
    },
  },
};
</script>
