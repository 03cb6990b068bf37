# The passage of return_channel.yaml in laminar, incompressible flow, at a Reynolds number of 400 on the inlet's
# width of 20 mm and its mean velocity.
format: 1
channel:
  passage: axisymmetric
  smooth: true
  hub:
    [[0.02, 0.25], [0.02, 0.36], [0.02136, 0.37035], [0.02536, 0.38], [0.03172, 0.38828],
      [0.04, 0.39464], [0.04965, 0.39864], [0.06, 0.4], [0.07035, 0.39864], [0.08, 0.39464],
      [0.08828, 0.38828], [0.09464, 0.38], [0.09864, 0.37035], [0.1, 0.36], [0.1, 0.23]]
  shroud:
    [[0, 0.25], [0, 0.36], [0.00208, 0.37579], [0.00817, 0.3905], [0.01787, 0.40313], [0.0305, 0.41283],
      [0.04521, 0.41892], [0.061, 0.421], [0.07679, 0.41892], [0.0915, 0.41283], [0.10413, 0.40313],
      [0.11383, 0.3905], [0.11992, 0.37579], [0.122, 0.36], [0.122, 0.23]]
rows: [{name: channel}]
model: laminar
fluid: {model: incompressible, density: 1, viscosity: 5.0e-5}
inlet: {velocity: 1, velocity_shape: parabolic}
outlet: {pressure: 0}
design:
  - {name: hub, type: channel-ffd, surface: channel.hub, count: [12], bounds: [-1.5, 2.5]}
  - {name: shroud, type: channel-ffd, surface: channel.shroud, count: [12], bounds: [-2.5, 2.5]}
objective: {minimize: dissipation}
optimizer: {algorithm: lbfgs, starts: 3}
