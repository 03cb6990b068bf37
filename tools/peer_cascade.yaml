# The 3D comparison with SU2: a turbine cascade between endwalls, resolved to the wall.
format: 1
channel: {hub: [[-0.05, 0], [0.13, 0]], shroud: [[-0.05, 0.08], [0.13, 0.08]]}
rows:
  - name: row
    pitch: 0.048
    blade: {leading_edge: 0, chord: 0.065, stagger: -25, inlet_angle: 38, outlet_angle: -63,
            thickness: 0.013, leading_radius: 0.003, trailing_radius: 0.0008}
inlet: {total_pressure: 140000, total_temperature: 350, swirl_angle: 38, viscosity_ratio: 0.21}
outlet: {pressure: 101325, non_reflecting: false}
mesh: {level: medium, y_plus: 2, passage_cells: 2500, span_cells: 40}
