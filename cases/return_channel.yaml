# The vaneless diffuser, bend and return passage behind a centrifugal impeller. The inflow has a Mach number of
# 0.66, and a Reynolds number of 3e5 on its width of 20 mm.
format: 1
channel:
  passage: axisymmetric
  smooth: true
  hub:
    [[0.02, 0.25], [0.02, 0.36], [0.02119, 0.36906], [0.02469, 0.3775], [0.03025, 0.38475],
      [0.0375, 0.39031], [0.04594, 0.39381], [0.055, 0.395], [0.06406, 0.39381], [0.0725, 0.39031],
      [0.07975, 0.38475], [0.08531, 0.3775], [0.08881, 0.36906], [0.09, 0.36], [0.09, 0.23]]
  shroud:
    [[0, 0.25], [0, 0.36], [0.00194, 0.37475], [0.00764, 0.3885], [0.01669, 0.40031], [0.0285, 0.40936],
      [0.04225, 0.41506], [0.057, 0.417], [0.07175, 0.41506], [0.0855, 0.40936], [0.09731, 0.40031],
      [0.10636, 0.3885], [0.11206, 0.37475], [0.114, 0.36], [0.114, 0.23]]
rows: [{name: channel}]
inlet: {total_pressure: 125300, total_temperature: 300, swirl_angle: 60, turbulence_intensity: 0.05,
        viscosity_ratio: 100}
outlet: {mass_flow: 4.05}
design:
  - {name: hub, type: channel-ffd, surface: channel.hub, count: [12], bounds: [-1.5, 2.5]}
  - {name: shroud, type: channel-ffd, surface: channel.shroud, count: [12], bounds: [-2.5, 2.5]}
objective: {minimize: loss}
optimizer: {algorithm: lbfgs, starts: 3}
