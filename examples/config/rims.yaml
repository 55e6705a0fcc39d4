# A mash tun that is warmed through a tube, a boil kettle, and a valve for the chiller's water.
rig: rims

probes:
  kettle: { ds18b20: 28-0316a2791aff } # in the boil kettle
  outlet: { ds18b20: 28-0618b7e2d3ff } # in the tube, just past the element
  mash: { ds18b20: 28-0517a4d0c1ff } # in the middle of the grain

outputs:
  primary: { gpio: 17, watts: 3500 } # in the boil kettle
  tube: { gpio: 18, watts: 2000 }
  pump: { gpio: 27 }
  chiller: { gpio: 19 }
  buzzer: { gpio: 22 }
  contactor: { gpio: 23 }
