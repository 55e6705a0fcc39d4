<template>
  <form class="k-card" @submit.prevent="calculate" @input="answer = null">
    <label
      >Calculator<select v-model="chosen" @change="values = {}">
        <option v-for="(calculator, name) in calculators" :value="name">{{ calculator.title }}</option>
      </select></label
    >
    <div class="k-row">
      <label v-for="(label, field) in calculators[chosen].fields" :key="chosen + field" class="k-grow">
        {{ label }}<input type="text" v-model.trim="values[field]" />
      </label>
    </div>
    <p class="k-quiet">A value may carry its own unit: 5 gal, 152F, 12 P.</p>
    <div class="k-row"><button class="k-main">Calculate</button></div>
    <p class="k-note" role="status" v-if="answer" :class="{ 'k-alarm': answer.error }">
      {{ answer.error ?? answer.data.text }}
    </p>
  </form>
</template>

<script>
export default {
  data() {
    return { chosen: 'strike', values: {}, answer: null };
  },
  computed: {
    us() {
      return this.msg.payload?.us;
    },
    calculators() {
      const [degrees, weight, volume, height] = this.us ? ['°F', 'lb', 'gal', 'ft'] : ['°C', 'kg', 'L', 'm'];
      const mash = { grain: `Grain ${weight}`, water: `Water ${volume}` };
      const wort = {
        volume: `Volume ${volume}`,
        gravity: 'Gravity',
        targetGravity: 'Target gravity',
        targetVolume: `or target ${volume}`,
      };
      return {
        strike: {
          title: 'Strike temperature',
          fields: { ...mash, rest: `First rest ${degrees}`, grainTemperature: `Malt ${degrees} (optional)` },
        },
        'first-wort': { title: 'First wort gravity', fields: mash },
        hydrometer: {
          title: 'Hydrometer correction',
          fields: {
            reading: 'Reading',
            temperature: `Sample ${degrees}`,
            calibration: `Calibrated ${degrees} (optional)`,
          },
        },
        refractometer: { title: 'Refractometer', fields: { brix: 'Brix', factor: 'Wort factor (optional)' } },
        'boil-off': { title: 'Boil-off', fields: wort },
        dilution: { title: 'Dilution', fields: wort },
        gravity: {
          title: 'Gravity, Brix and Plato',
          fields: { gravity: 'Gravity', brix: 'or Brix', plato: 'or Plato' },
        },
        abv: { title: 'Alcohol', fields: { og: 'Original gravity', fg: 'Final gravity' } },
        'boiling-point': { title: 'Boiling point', fields: { altitude: `Altitude ${height}` } },
      };
    },
  },
  methods: {
    async calculate() {
      const given = Object.fromEntries(Object.entries(this.values).filter(([, value]) => value !== ''));
      this.answer = await window.kettled.ask(
        `calc/${this.chosen}`,
        { ...given, units: this.us ? 'us' : 'metric' },
        true,
      );
    },
  },
};
</script>
