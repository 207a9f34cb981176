"""Technologies that need no input."""

from energyopt.case.schema.components.generators import Generator
from energyopt.model.builder import Builder
from energyopt.model.components.sizing import add_size


def add_generator(builder: Builder, name: str, spec: Generator) -> None:
    """output[t] <= availability[t] size, with equality unless it may be curtailed."""
    output = available = add_size(builder, name, spec) * builder.values(spec.availability)
    if spec.curtail:
        output = builder.variable(f"{name}.output", builder.time)
        builder.constrain(f"{name}.capacity", output <= available)
    builder.supply(name, "output", spec.output, output)
    builder.maintain(builder.values(spec.variable_om), output)
    builder.account("co2", builder.values(spec.co2), output)
