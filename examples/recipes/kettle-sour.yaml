# Water, grain, doses, an infusion and a souring. Times, weights and volumes may have a unit.
name: Garage Gose
grain:
  - { name: Wheat malt, grams: 2 kg }
  - { name: Pilsner malt, grams: 1.6 kg }
water: { mashLitres: 10 L, spargeLitres: 3 gal, spargeTemperature: 76 }
strike: 54.5
mashAdditions:
  - { name: Lactic acid, amount: 4 ml }
rests:
  - { name: Protein rest, temperature: 50, minutes: 15 }
  - name: Conversion
    temperature: 65
    minutes: 1h
    infusion: { litres: 6, temperature: 94 }
    reminders:
      - { name: Take a pH sample, minutes: 45 }
mashOut: { temperature: 77, minutes: 10 }
sour: { temperature: 35, minutes: 36 h }
boil:
  minutes: 30 min
  additions:
    - { name: Saaz, grams: 1/2 oz, minutes: 30 }
    - { name: Sea salt, grams: 15g, minutes: 10 }
    - { name: Coriander, amount: 2 tbsp, minutes: 5 }
