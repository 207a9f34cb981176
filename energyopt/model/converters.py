"""Technologies that turn one carrier into others."""

from linopy import Variable

from energyopt.case.schema.components import Byproduct, Converter, PartLoad
from energyopt.model.builder import Builder, Expression
from energyopt.model.part_load import add_part_load
from energyopt.model.sizing import add_size


def add_converter(builder: Builder, name: str, spec: Converter) -> None:
    """output[t] = efficiency input[t], and output[t] <= size."""
    size = add_size(builder, name, spec)
    output: Expression
    if isinstance(spec.efficiency, PartLoad):
        consumed, output = add_part_load(builder, name, spec.efficiency, spec.min_load)
    else:
        output = builder.step_variable(f"{name}.output")
        consumed = output / builder.values(spec.efficiency)
        builder.constrain(f"{name}.capacity", output - size <= 0)
        if spec.min_load > 0:
            _keep_least_load(builder, name, output, size, spec.min_load)
    builder.draw(name, "input", spec.input, consumed)
    builder.supply(name, "output", spec.output, output)
    builder.account("opex", builder.values(spec.variable_om), output)
    for carrier, byproduct in spec.byproducts.items():
        _add_byproduct(builder, name, carrier, byproduct, consumed, output)


def _keep_least_load(builder: Builder, name: str, output: Variable, size: Variable, min_load: float) -> None:
    """output[t] <= largest on[t], and output[t] >= min_load (size - largest (1 - on[t]))"""
    largest = float(size.upper)
    on = builder.step_binary(f"{name}.on")
    builder.constrain(f"{name}.off", output - largest * on <= 0)
    builder.constrain(f"{name}.min_load", output - min_load * (size + largest * on) >= -min_load * largest)


def _add_byproduct(
    builder: Builder, name: str, carrier: str, spec: Byproduct, consumed: Expression, output: Expression
) -> None:
    """byproduct[t] = efficiency input[t], or recovery (input[t] - output[t]); at most that with `dump`."""
    role = f"byproduct.{carrier}"
    made: Expression
    if spec.efficiency is not None:
        made = consumed * builder.values(spec.efficiency)
    else:
        made = (consumed - output) * spec.recovery
    if spec.dump:
        used = builder.step_variable(f"{name}.{role}")
        builder.constrain(f"{name}.{role}", used - made <= 0)
        made = used
    builder.supply(name, role, carrier, made)
