# Hub contouring of a subsonic turbine stage at constant mass flow.
# Units are SI and angles are in degrees. The axis is z.
format: 1
channel:  # [z, r] points in the flow's order, or a file of them
  hub: [[-0.03, 0.20], [0.12, 0.20]]
  shroud: [[-0.03, 0.24], [0.12, 0.24]]
rows:  # in flow order, joined by mixing planes
  - name: stator
    blades: 36
    # Design parameters, or in their place a file of sections. Angles are positive towards +theta.
    blade: {leading_edge: 0, chord: 0.050, stagger: 45, inlet_angle: 0, outlet_angle: 68,
            thickness: 0.010, leading_radius: 0.003, trailing_radius: 0.0005}
  - name: rotor
    blades: 46
    rpm: 5600  # signed by the right-hand rule about the axis
    # Any parameter may be a profile of [span, value], from 0 at the hub to 1 at the shroud.
    blade: {leading_edge: 0.050, chord: 0.042, thickness: 0.008, leading_radius: 0.002, trailing_radius: 0.0005,
            inlet_angle: [[0, 42], [1, 20]], outlet_angle: [[0, -62], [1, -65]], stagger: [[0, -22], [1, -34]]}

# The operating point.
inlet: {total_pressure: 150000, total_temperature: 320}
outlet: {pressure: 105000}  # static, at mid-span; or give mass_flow
mesh: {level: coarse}  # or medium, fine

# What `bladerow optimize` may change, and to what end.
design:  # grids of bumps; count: [streamwise, pitchwise]; bounds in metres
  - {name: stator_hub, surface: stator.hub, count: [4, 3], bounds: [-0.002, 0.002]}
  - {name: rotor_hub, surface: rotor.hub, count: [4, 3], bounds: [-0.002, 0.002]}
objective: {maximize: efficiency}
constraints:
  - {function: mass_flow, equals: baseline}
optimizer: {max_evaluations: 14}
