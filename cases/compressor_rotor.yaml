# A twisted fan rotor with a tip gap in a converging annulus. `bladerow sweep` gives its speed line.
# Units are SI and angles are in degrees. The axis is z.
format: 1
channel:  # [z, r] points in the flow's order, or a file of them
  hub: [[-0.05, 0.16], [0, 0.16], [0.05, 0.168], [0.11, 0.168]]
  shroud: [[-0.05, 0.25], [0.11, 0.25]]
rows:
  - name: rotor
    blades: 30
    rpm: 11500  # signed by the right-hand rule about the axis
    tip_gap: 0.0005  # the casing is then at rest
    # Design parameters, or in their place a file of sections. Angles are positive towards +theta. The leading
    # edge is a hub and a shroud [z, r] point; the other lists are profiles of [span, value].
    blade: {leading_edge: [[0, 0.16], [0.007, 0.25]], chord: 0.06, thickness_position: 0.45,
            inlet_angle: [[0, -49], [0.5, -56], [1, -61]], outlet_angle: [[0, -16], [0.5, -38], [1, -51]],
            thickness: [[0, 0.0048], [1, 0.0024]], leading_radius: 0.0004, trailing_radius: 0.0003}

# The operating point.
inlet: {total_pressure: 101325, total_temperature: 288.15}
outlet: {pressure: 108000}  # static, at mid-span; a higher one throttles the rotor
# mesh: {level: medium}  # coarse by default

# What `bladerow optimize` may change, and to what end.
design:  # bumps; count: [round the section, along the span]; bounds in metres
  - {name: shape, surface: rotor.blade, count: [6, 2], bounds: [-0.0003, 0.0003]}
objective: {maximize: efficiency}
constraints:
  - {function: pressure_ratio, min: baseline}
# optimizer: {max_evaluations: 25}
