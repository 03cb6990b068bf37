"""The exact flow and adjoint of cases/nozzle.yaml, for the integral of p dx.

The flow follows from the area-Mach relation. The adjoint is that of Giles and Pierce (J. Fluid Mech. 426,
2001), from the function's response to three point sources. It has bladerow's sign, the opposite of theirs.
"""
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
GAMMA, GAS_CONSTANT, TOTAL_PRESSURE, TOTAL_TEMPERATURE = 1.4, 287.058, 1e5, 300.0
ENTHALPY = GAMMA / (GAMMA - 1) * GAS_CONSTANT * TOTAL_TEMPERATURE
INLET_MACH = 0.12
FINE = np.linspace(-1, 1, 40001)  # for integrals


def area(x: Array) -> Array:
    return np.asarray(1 + np.sin(np.pi * np.minimum(abs(x), 0.5))**2)


def bumps(x: Array) -> Array:
    peaks = np.linspace(0.25, 0.75, 11)[:, None]
    return np.asarray(np.sin(np.pi * ((x + 1) / 2)**(np.log(0.5) / np.log(peaks)))**3)


def heating(mach: Any) -> Any:
    """Total over static temperature."""
    return 1 + (GAMMA - 1) / 2 * mach**2


def area_ratio(mach: Any) -> Any:
    """Over the sonic area."""
    return (2 * heating(mach) / (GAMMA + 1))**((GAMMA + 1) / (2 * GAMMA - 2)) / mach


def pressure_ratio(mach: Any) -> Any:
    return heating(mach)**(-GAMMA / (GAMMA - 1))


def mach_of(ratio: Any, supersonic: Any = False) -> Any:
    far, sonic = np.where(supersonic, 10.0, 1e-6) + 0 * ratio, 1 + 0 * ratio
    for _ in range(55):
        middle = (far + sonic) / 2
        wide = area_ratio(middle) > ratio
        far, sonic = np.where(wide, middle, far), np.where(wide, sonic, middle)
    return far


@dataclass
class Flow:
    mach: Array
    p: Array
    rho: Array
    u: Array


def subsonic(x: Array) -> Flow:
    mach = mach_of(area(x) / 2 * area_ratio(INLET_MACH))
    p, temperature = TOTAL_PRESSURE * pressure_ratio(mach), TOTAL_TEMPERATURE / heating(mach)
    return Flow(mach, p, p / (GAS_CONSTANT * temperature), mach * np.sqrt(GAMMA * GAS_CONSTANT * temperature))


def kept_by_shock(mach: Any) -> Any:
    """The fraction of the total pressure."""
    compression = (GAMMA + 1) * mach**2 / (2 * heating(mach))
    return (compression**GAMMA / (1 + 2 * GAMMA / (GAMMA + 1) * (mach**2 - 1)))**(1 / (GAMMA - 1))


def choked_pressure(x: Array, exit_pressure: float) -> Array:
    """Behind a sonic throat: with a normal shock, unless the exit's pressure is too low to hold one."""
    fast = mach_of(area(x), x > 0)
    shock = np.linspace(1e-3, 0.5, 5001)
    kept = kept_by_shock(mach_of(area(shock), True))
    behind = TOTAL_PRESSURE * kept * pressure_ratio(mach_of(2 * kept))
    place = np.interp(-exit_pressure, -behind, shock, right=np.inf)
    left = np.interp(place, shock, kept)
    slow = left * pressure_ratio(mach_of(area(x) * left))
    return np.asarray(TOTAL_PRESSURE * np.where(x < place, pressure_ratio(fast), slow))


def running(values: Array, x: Array) -> Array:
    """The integral from the inlet to x of values on FINE."""
    sums = np.cumsum(np.append(0, (values[1:] + values[:-1]) / 2 * np.diff(FINE)))
    return np.asarray(np.interp(x, FINE, sums))


def slowing(q: Flow) -> Array:
    """dp / d(ln area) at a fixed mass flow and total state."""
    return np.asarray(q.rho * q.u**2 / (1 - q.mach**2))


def gradient() -> Array:
    return np.asarray(np.trapz(bumps(FINE) * slowing(subsonic(FINE)) / area(FINE), FINE))


def adjoint(x: Array) -> Array:
    """Mass, momentum and energy, in subsonic flow.

    A source makes one of the mass flow m, the total enthalpy H and the total pressure P jump by a unit
    of its logarithm. The inlet holds H and P, and the mass flow adjusts to the exit's pressure.
    """
    q, fine = subsonic(x), subsonic(FINE)
    k, flow = slowing(fine), fine.rho[0] * fine.u[0] * 2
    upstream, whole = running(k, x), running(k, np.array(1.0))
    pressure = running(fine.p, np.array(1.0)) - running(fine.p, x)
    # dp = -k dln(m) - k / 2 dln(H) + (p + k) dln(P)
    responses = [upstream, upstream / 2, pressure + whole - upstream - (fine.p[-1] + k[-1]) / k[-1] * whole]
    # The jumps of h F = (m, m u + h p, m H). At fixed H and P, d(m u + h p) = u dm.
    zero, one = 0 * x, 1 + 0 * x
    jumps = [[flow * one, flow * q.u, flow * ENTHALPY * one], [zero, flow * q.u / 2, flow * ENTHALPY * one],
             [zero, area(x) * q.p, zero]]
    return -np.linalg.solve(np.moveaxis(np.array(jumps), -1, 0), np.transpose(responses)[..., None])[..., 0].T
