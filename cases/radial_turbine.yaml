# A radial-inflow turbine: nozzle and rotor.
# Units are SI and angles are in degrees. The axis is z.
format: 1
channel:  # [z, r] points in the flow's order, or a file of them
  smooth: true  # joins them by a curve
  hub:
    [[0, 0.082], [0, 0.052], [0.00123, 0.04268], [0.00482, 0.034], [0.01054, 0.02654],
      [0.018, 0.02082], [0.02668, 0.01723], [0.036, 0.016], [0.065, 0.016]]
  shroud:
    [[0.007, 0.082], [0.007, 0.052], [0.00782, 0.04786], [0.01022, 0.044], [0.01403, 0.04069],
      [0.019, 0.03814], [0.02479, 0.03655], [0.031, 0.036], [0.065, 0.036]]
rows:  # in flow order, joined by a mixing plane
  - name: nozzle
    blades: 19
    # Design parameters, or in their place a file of sections. An edge is a hub and a shroud [z, r] point, or an
    # axial position. Angles are from the meridional direction, positive towards +theta.
    blade: {leading_edge: [[0, 0.074], [0.007, 0.074]], trailing_edge: [[0, 0.062], [0.007, 0.062]],
            inlet_angle: 50, outlet_angle: 73, stagger: 66, thickness: 0.003, trailing_radius: 0.00025}
  - name: rotor
    blades: 13
    rpm: 52000  # signed by the right-hand rule about the axis
    # Angles and thickness may be profiles of [span, value]. `stacking: 0` keeps the leading edge straight.
    blade: {leading_edge: [[0, 0.057], [0.007, 0.057]], trailing_edge: 0.038, inlet_angle: 0, stacking: 0,
            outlet_angle: [[0, -40], [1, -62]], stagger: [[0, -15], [1, -29]],
            thickness: [[0, 0.002], [1, 0.001]], leading_radius: 0.0004, trailing_radius: 0.0003}

# The operating point.
inlet: {total_pressure: 250000, total_temperature: 450, swirl_angle: 50}  # the volute's swirl
outlet: {pressure: 101325}  # static, at mid-span; or give mass_flow
# mesh: {level: medium}  # coarse by default

# What `bladerow optimize` may change, and to what end.
design:  # four axisymmetric bumps along the hub; bounds in metres
  - {name: hub, surface: rotor.hub, count: [4], bounds: [-0.001, 0.001]}
objective: {maximize: efficiency}
# constraints: [{function: mass_flow, equals: baseline}]
# optimizer: {max_evaluations: 25}
