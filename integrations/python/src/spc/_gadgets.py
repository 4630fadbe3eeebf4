"""What a view says of a masked gadget or a netlist. The names are those of the JSON."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from ._evidence import Place, read_place
from ._values import Json, State, each, optional, read_fraction, read_state


@dataclass(frozen=True)
class Net:
    """A net of an instance, in one cycle. `verilog` is its place in the design's source."""

    instance: str
    name: str
    cycle: int
    cell: str | None
    verilog: str | None


def read_net(raw: Json) -> Net:
    return Net(raw["instance"], raw["name"], raw["cycle"], raw.get("cell"), raw.get("verilog"))


@dataclass(frozen=True)
class Probe:
    """A probe of an attack, on either a `wire` or an `output`."""

    place: Place
    calls: str
    wire: str | None
    output: str | None
    terms: int | None
    transition: bool
    shows: tuple[str, ...]
    net: Net | None


def read_probe(raw: Json) -> Probe:
    return Probe(
        place=read_place(raw),
        calls=raw["calls"],
        wire=raw.get("wire"),
        output=raw.get("output"),
        terms=raw.get("terms"),
        transition=raw.get("transition", False),
        shows=each(str, raw, "shows"),
        net=optional(read_net, raw, "net"),
    )


@dataclass(frozen=True)
class Sharing:
    """An array of shares. Only `uniform_shares` says `by` what they are shared."""

    array: str
    shares: int
    by: Literal["xor", "sum"] | None


def read_sharing(raw: Json) -> Sharing:
    return Sharing(raw["array"], raw["shares"], raw.get("by"))


@dataclass(frozen=True)
class Probing:
    """A probed program. On a failure, the `probes` need more shares than are `allowed`."""

    wires: int
    probes: tuple[Probe, ...]
    needs: tuple[str, ...]
    allowed: int | None
    registered: tuple[str, ...]
    inputs: tuple[Sharing, ...]
    outputs: tuple[Sharing, ...]
    secrets: tuple[str, ...]


def read_probing(raw: Json) -> Probing:
    return Probing(
        wires=raw["wires"],
        probes=each(read_probe, raw, "probes"),
        needs=each(str, raw, "needs"),
        allowed=raw.get("allowed"),
        registered=each(str, raw, "registered"),
        inputs=each(read_sharing, raw, "inputs"),
        outputs=each(read_sharing, raw, "outputs"),
        secrets=each(str, raw, "secrets"),
    )


@dataclass(frozen=True)
class Uniformity:
    """A `uniform_shares`. On a failure, the shares at the `end` have the wrong probability."""

    inputs: tuple[Sharing, ...]
    outputs: tuple[Sharing, ...]
    secrets: tuple[str, ...]
    start: State | None
    end: State | None
    probability: Fraction | None
    uniform_probability: Fraction | None


def read_uniformity(raw: Json) -> Uniformity:
    return Uniformity(
        inputs=each(read_sharing, raw, "inputs"),
        outputs=each(read_sharing, raw, "outputs"),
        secrets=each(str, raw, "secrets"),
        start=optional(read_state, raw, "start"),
        end=optional(read_state, raw, "end"),
        probability=optional(read_fraction, raw, "probability"),
        uniform_probability=optional(read_fraction, raw, "uniform_probability"),
    )


@dataclass(frozen=True)
class Instance:
    """An instance of a netlist that a directive runs."""

    name: str
    module: str
    clock: str | None
    cycles: int
    unset_registers: int


def read_instance(raw: Json) -> Instance:
    return Instance(
        raw["name"], raw["module"], raw.get("clock"), raw["cycles"], raw["unset_registers"]
    )
