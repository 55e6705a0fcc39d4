# A hot liquor tank with a coil and a stirring pump, a mash tun, and a boil kettle.
rig: herms

probes:
  kettle: { ds18b20: 28-0316a2791aff } # in the boil kettle
  sparge: { ds18b20: 28-0417c1b3e2ff } # in the tank
  outlet: { ds18b20: 28-0618b7e2d3ff } # where the wort leaves the coil
  mash: { ds18b20: 28-0517a4d0c1ff } # in the middle of the grain

outputs:
  primary: { gpio: 17, watts: 3500 } # in the boil kettle
  sparge: { gpio: 18, watts: 3500 } # in the tank
  pump: { gpio: 27 } # wort, through the coil
  waterPump: { gpio: 24 } # the tank's water
  buzzer: { gpio: 22 }
  contactor: { gpio: 23 }
