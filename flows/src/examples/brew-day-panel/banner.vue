<!-- Follows the brewer to other pages, and down a long one, with what needs them most. -->
<template>
  <div class="k-banner k-card" v-if="call && away">
    <div class="k-note k-row" :class="{ 'k-alarm': urgent }" role="alert">
      <p class="k-grow">{{ call }}</p>
      <button class="k-main" v-if="call === view.absence" @click="attend">I am here</button>
      <button class="k-main" v-else @click="show">Show</button>
    </div>
  </div>
</template>

<script>
export default {
  data() {
    return { away: false };
  },
  computed: {
    view() {
      return this.msg?.payload ?? {};
    },
    urgent() {
      return Boolean(this.view.state.alarms.length || this.view.absence);
    },
    call() {
      const { state, absence, due, notices } = this.view;
      if (!state) return undefined;
      const boil = notices.find(({ type }) => type === 'boil-soon');
      return state.alarms[0]?.text ?? absence ?? (state.prompt ?? due[0] ?? boil)?.text;
    },
  },
  mounted() {
    this.watcher = setInterval(this.look, 300);
  },
  unmounted() {
    clearInterval(this.watcher);
  },
  methods: {
    look() {
      const TITLE_BAR = 64;
      this.away = !(document.querySelector('.k-calls')?.getBoundingClientRect().bottom > 2 * TITLE_BAR);
    },
    attend() {
      window.kettled.ask('buzzer/silence');
    },
    async show() {
      await this.$router.push('brew');
      window.scrollTo(0, 0);
    },
  },
};
</script>
