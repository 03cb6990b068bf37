# A 2D turbine vane, reshaped for less loss at the same exit angle.
# Units are SI and angles are in degrees. The flow is along +x and the pitch along y.
format: 1
rows:
  - name: vane
    pitch: 0.045
    # Design parameters, or in their place a file of x y points. Angles are positive towards +y.
    blade: {leading_edge: 0, chord: 0.06, stagger: 46, inlet_angle: 0, outlet_angle: 70,
            thickness: 0.012, leading_radius: 0.0035, trailing_radius: 0.0006}

# The operating point.
inlet: {total_pressure: 180000, total_temperature: 400}  # add swirl_angle for incidence
outlet: {pressure: 120000}  # static; or give mass_flow
# mesh: {level: medium}  # coarse by default; medium and fine resolve the walls

# What `bladerow optimize` may change, and to what end.
design:  # ten bumps round the profile; bounds in metres
  - {name: shape, surface: vane.blade, count: [10], bounds: [-0.0006, 0.0006]}
objective: {minimize: loss}
constraints:
  - {function: exit_angle, equals: baseline}
# optimizer: {max_evaluations: 25}
