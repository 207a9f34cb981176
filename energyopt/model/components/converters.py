"""Technologies that turn one carrier into others."""

from dataclasses import dataclass

from energyopt.case.schema.components.converters import Byproduct, Converter, Mode, Route
from energyopt.case.structure.part_load_curves import flat_efficiency
from energyopt.model.builder import Builder
from energyopt.model.components.commitment import add_commitment, limit_output, limit_ramps
from energyopt.model.components.part_load import add_adapted_triangles, add_triangle_grid
from energyopt.model.components.sizing import add_size
from energyopt.model.terms import ZERO, Term


@dataclass(frozen=True, eq=False)
class _Conversion:
    """The flows along one route."""

    route: Route
    consumed: Term
    made: Term


def add_converter(builder: Builder, name: str, spec: Converter) -> None:
    """The outputs of all routes share one capacity."""
    # A unit that is on before the first step pays to stop, or has to run on, but only if it is there.
    was_on = spec.before is not None and spec.before.state == "on"
    size = add_size(
        builder,
        name,
        spec,
        needs_built=was_on and bool(spec.stop_cost or (spec.before and spec.before.hours is not None)),
    )
    online = add_commitment(builder, name, spec)
    if spec.curve is None:
        conversions = [_convert(builder, name, route) for route in spec.routes]
    elif spec.curve.formulation == "grid":
        conversions = [_Conversion(spec.routes[0], *add_triangle_grid(builder, name, spec, size))]
    else:
        conversions = [
            _Conversion(spec.routes[0], *add_adapted_triangles(builder, name, spec, online.capacity))
        ]
    output = sum((each.made for each in conversions), ZERO)
    limit_output(builder, name, spec, online, output)
    limit_ramps(builder, name, spec, online, output)
    _add_ports(builder, name, conversions)
    for carrier, share in spec.auxiliaries.items():
        builder.draw(name, f"auxiliary.{carrier}", carrier, output * builder.values(share))
    for each in conversions:
        priced: list[Converter | Mode] = [spec, each.route.mode] if each.route.mode else [spec]
        for rates in priced:
            builder.maintain(builder.values(rates.variable_om), each.made)
            builder.account("co2", builder.values(rates.co2), each.consumed)
    for carrier, byproduct in spec.byproducts.items():
        _add_byproduct(builder, name, carrier, byproduct, conversions)


def _convert(builder: Builder, name: str, route: Route) -> _Conversion:
    """output[t] = efficiency[t] input[t]"""
    role = route.output_role if route.input_role == "input" else f"output_from.{route.input}"
    made = builder.variable(f"{name}.{role}", builder.time)
    return _Conversion(route, made / flat_efficiency(builder.case, route), made)


def _add_ports(builder: Builder, name: str, conversions: list[_Conversion]) -> None:
    for role, carrier in {each.route.input_role: each.route.input for each in conversions}.items():
        flows = (each.consumed for each in conversions if each.route.input == carrier)
        builder.draw(name, role, carrier, sum(flows, ZERO))
    for role, carrier in {each.route.output_role: each.route.output for each in conversions}.items():
        flows = (each.made for each in conversions if each.route.output == carrier)
        builder.supply(name, role, carrier, sum(flows, ZERO))


def _add_byproduct(
    builder: Builder, name: str, carrier: str, spec: Byproduct, conversions: list[_Conversion]
) -> None:
    """byproduct[t] = efficiency input[t], or recovery (input[t] - output[t]); at most that with `dump`."""
    role, made = f"byproduct.{carrier}", ZERO
    for each in conversions:
        mode = each.route.mode
        efficiency = mode.byproducts.get(carrier, spec.efficiency) if mode else spec.efficiency
        if efficiency is not None:
            made += each.consumed * builder.values(efficiency)
        else:
            made += (each.consumed - each.made) * (spec.recovery or 0)
    if spec.dump:
        used = builder.variable(f"{name}.{role}", builder.time)
        builder.constrain(f"{name}.{role}", used <= made)
        made = used
    builder.supply(name, role, carrier, made)
