"""The PyTensor backend: lambda with its gradient, and loops over years."""

import pytensor
import pytensor.tensor as pt
from pytensor.gradient import disconnected_grad
from pytensor.scan.utils import until

from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.lotka import MOST_STEPS, RESIDUAL, LotkaEquation
from bayesdolphin.demography.schedule import Schedule
from bayesdolphin.stock.backend import Backend, Step


def growth_rate_tensor(schedule: Schedule) -> Array:
    """Lambda as a differentiable tensor; NaN if Lotka's equation does not converge.

    The root is found with gradients cut off. One more Newton step from there carries the exact
    derivative, by the implicit function theorem, at the cost of a single step.
    """
    equation = LotkaEquation.of(schedule, pt)
    terms, staying = disconnected_grad(equation.terms), disconnected_grad(equation.staying)
    floor = LotkaEquation(terms, staying, pt).floor()

    def newton(r: Array, terms: Array, staying: Array, floor: Array) -> tuple[Array, until]:
        better, residual = LotkaEquation(terms, staying, pt).step(r, floor)
        return better, until(pt.all((pt.abs(residual) < RESIDUAL) | (pt.abs(better - r) < 1e-15)))

    steps = pytensor.scan(
        newton,
        outputs_info=pt.maximum(floor, 0.01),
        non_sequences=[terms, staying, floor],
        n_steps=MOST_STEPS,
        return_updates=False,
    )
    root = disconnected_grad(steps[-1])
    total, aged = equation.sums(root)
    step = pt.log(total) * disconnected_grad(total / aged)
    return pt.where(pt.abs(step) < 1e-9, pt.exp(root + step), float("nan"))


def _iterate(step: Step, start: Array, inputs: Array, constants: list[Array]) -> Array:
    states = pytensor.scan(
        step,
        sequences=[inputs],
        outputs_info=[start],
        non_sequences=constants,
        return_updates=False,
    )
    return pt.concatenate([start[None], states])


PYTENSOR = Backend(pt, growth_rate_tensor, _iterate)
