"""Technologies that need no input."""

from energyopt.case.schema.components import Generator
from energyopt.model.builder import Builder, Term
from energyopt.model.sizing import add_size


def add_generator(builder: Builder, name: str, spec: Generator) -> None:
    """output[t] <= availability[t] size, with equality unless it may be curtailed."""
    available = builder.values(spec.availability) * add_size(builder, name, spec)
    output: Term = available
    if spec.curtail:
        output = builder.step_variable(f"{name}.output")
        builder.constrain(f"{name}.capacity", output - available <= 0)
    builder.supply(name, "output", spec.output, output)
    builder.account("opex", builder.values(spec.variable_om), output)
