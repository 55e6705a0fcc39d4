<template>
  <div class="k-card" v-if="!state"><p class="k-quiet">kettled is offline.</p></div>
  <form class="k-card" v-else-if="state.mode === 'idle'" @submit.prevent="startManual">
    <div class="k-row">
      <label>Target °{{ view.unit }}<input type="number" step="any" required v-model="target" /></label>
      <label>Countdown min<input type="number" min="0" step="any" :required="thenOff" v-model="minutes" /></label>
    </div>
    <div class="k-switches">
      <label class="k-tick" v-for="{ name, label } in switches" :key="name">
        <input type="checkbox" v-model="chosen[name]" />{{ label }}
      </label>
    </div>
    <label class="k-tick"><input type="checkbox" v-model="thenOff" />stop everything after the countdown</label>
    <div class="k-row"><button>Enter manual mode</button></div>
  </form>
  <div class="k-card" v-else-if="state.mode === 'autotune'">
    <p>{{ state.autotune?.text }}</p>
  </div>
  <div class="k-card" v-else>
    <div class="k-switches">
      <button
        v-for="output in switches"
        :key="output.name"
        role="switch"
        :aria-checked="isOn(output)"
        @click="flip(output)"
      >
        {{ output.label }}
      </button>
    </div>
    <form class="k-row" @submit.prevent="submit('limit', 'power/set', { percent: limit })">
      <label
        >Power limit %<input type="number" min="0" max="100" required v-model="limit" :placeholder="state.powerLimit"
      /></label>
      <button>Limit</button>
      <button type="button" v-if="state.powerLimit !== null" @click="ask('power/set', { percent: null })">
        Lift limit
      </button>
    </form>
    <form class="k-row" v-if="boils" @submit.prevent="submit('power', 'settings/set', { boil: { power } })">
      <label
        >Boil power %<input type="number" min="0" max="100" required v-model="power" :placeholder="view.boilPower"
      /></label>
      <button>Set boil power</button>
    </form>
    <form
      class="k-row"
      v-if="state.target !== null"
      @submit.prevent="submit('target', 'target/set', { temperature: target + view.unit })"
    >
      <label>Target °{{ view.unit }}<input type="number" step="any" required v-model="target" /></label>
      <button>Set target</button>
    </form>
    <p class="k-quiet" v-if="!state.manual">A limit or a target that you set here lasts until the step ends.</p>
    <form class="k-row" v-if="timed" @submit.prevent="addTime($event.submitter.value)">
      <label>Minutes<input type="number" min="0" step="any" required v-model="extra" /></label>
      <button value="1">Add time</button>
      <button value="-1">Shorten</button>
    </form>
    <form
      class="k-row"
      v-if="state.manual"
      @submit.prevent="submit('minutes', 'timer/set', { minutes: minutes || null })"
    >
      <label>Countdown min<input type="number" min="0" step="any" v-model="minutes" /></label>
      <button>Set countdown</button>
    </form>
    <div class="k-row">
      <button v-if="state.timer?.state === 'waiting' && !state.prompt" @click="ask('timer/start')">
        Start timer now
      </button>
      <button @click="ask('buzzer/silence')">Silence buzzer</button>
    </div>
  </div>
</template>

<script>
export default {
  data() {
    return { target: '', power: '', limit: '', minutes: '', extra: '', thenOff: false, chosen: {} };
  },
  computed: {
    view() {
      return this.msg.payload ?? {};
    },
    state() {
      return this.view.state;
    },
    // A brew runs its own heat, but for that of the sparge water.
    switches() {
      const { outputs, tankWarmsMash, kind } = this.view;
      if (this.state.mode !== 'auto') return outputs.filter(({ name, heats }) => heats || name === 'pump');
      const mashing = ['preMash', 'mash'].includes(kind.part) && this.state.step.kind !== 'malt-out';
      return outputs.filter(({ name }) => name === 'pump' || (name === 'sparge' && !(tankWarmsMash && mashing)));
    },
    boils() {
      return this.state.manual || this.view.kind.part === 'boil';
    },
    timed() {
      return typeof this.state.timer?.totalSeconds === 'number' && this.view.kind.timer !== 'quiet';
    },
  },
  methods: {
    ask(command, payload) {
      return window.kettled.ask(command, payload);
    },
    async submit(field, command, payload) {
      if (!(await this.ask(command, payload)).error) this[field] = '';
    },
    addTime(sign) {
      this.submit('extra', 'timer/add', { minutes: sign * this.extra });
    },
    isOn({ name }) {
      const { manual, sparge, outputs } = this.state;
      if (manual) return Boolean(manual[name]);
      return outputs[name] || (name === 'sparge' && sparge !== null);
    },
    covered(heaters) {
      const questions = heaters.map(({ name, label }) =>
        name === 'tube' ? 'Are the pump and the tube full of water?' : `Is the ${label} covered with water?`,
      );
      return window.kettled.confirm(questions.join(' '), 'Heat');
    },
    async startManual() {
      const chosen = this.switches.filter(({ name }) => this.chosen[name]);
      const heaters = chosen.filter(({ heats }) => heats);
      if (heaters.length > 0 && !(await this.covered(heaters))) return;
      const { error } = await this.ask('manual/start', {
        target: this.target + this.view.unit,
        minutes: this.minutes || null,
        thenOff: this.thenOff,
        ...Object.fromEntries(chosen.map(({ name }) => [name, true])),
      });
      if (!error) Object.assign(this, { target: '', minutes: '', thenOff: false, chosen: {} });
    },
    async flip(output) {
      const on = !this.isOn(output);
      if (!output.heats) return this.ask('pump/set', { on });
      // In a brew kettled asks about the sparge water itself, unless it has been told.
      if (on && this.state.manual && !(await this.covered([output]))) return;
      this.ask('heater/set', { heater: output.name, on });
    },
  },
};
</script>
