# The quasi-one-dimensional nozzle of Lozano and Ponsin (Int. J. Numer. Meth. Fluids, 2012), whose flow and
# adjoint are known exactly. The exit pressure gives an inlet Mach number of 0.12; 75000 gives a shock.
format: 1
model: euler
duct:
  area: 1 + sin(pi * min(abs(x), 0.5))^2
  extent: [-1, 1]
inlet: {total_pressure: 100000, total_temperature: 300}
outlet: {pressure: 98998.4975126}
solver: {scheme: jst, k2: 0.5, k4: 0.015625}
design:
  - {name: area, type: area, count: [11], peaks: [-0.5, 0.5], exponent: 3, bounds: [-0.05, 0.05]}
objective: {maximize: pressure_integral}
