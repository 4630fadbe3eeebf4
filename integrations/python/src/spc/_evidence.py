"""What a view shows besides its verdict: beliefs, runs and attacks. Each has a reader of its JSON.

The names are those of the JSON, which docs/cli.md explains.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from ._values import (
    FrozenMap,
    Inexact,
    Json,
    State,
    at_least,
    at_most,
    each,
    optional,
    read_fraction,
    read_state,
)

Distribution = Mapping[State, Fraction]


def read_distribution(entries: list[Json]) -> Distribution:
    # Long words of a table are cut short, so two states may read the same.
    total: dict[State, Fraction] = {}
    for entry in entries:
        state, probability = read_state(entry["state"]), read_fraction(entry["probability"])
        total[state] = total[state] + probability if state in total else probability
    return FrozenMap(total.items())


@dataclass(frozen=True)
class Place:
    """A place in a file. Lines and columns count from 1, and line 0 is no place."""

    path: str
    line: int
    column: int

    def __str__(self) -> str:
        return f"{self.path}:{self.line}:{self.column}" if self.line else self.path


def read_place(raw: Json) -> Place:
    return Place(raw["path"], raw["line"], raw["column"])


@dataclass(frozen=True)
class Posterior:
    """One belief of a hyper-distribution, with the probability of coming to hold it."""

    probability: Fraction
    observation: str
    visible: State
    hidden: Distribution


def read_posterior(raw: Json) -> Posterior:
    return Posterior(
        read_fraction(raw["probability"]),
        raw["observation"],
        read_state(raw["visible"]),
        read_distribution(raw["hidden"]),
    )


@dataclass(frozen=True)
class Step:
    """A step of a run: an assignment `sets` variables, and any other `shows` values."""

    place: Place
    calls: str
    kind: Literal["assignment", "reveal", "branch", "loop"]
    public: bool
    seen_by: tuple[str, ...]
    by: str | None
    random: bool
    sets: State
    shows: tuple[str, ...]


def read_step(raw: Json) -> Step:
    return Step(
        place=read_place(raw),
        calls=raw["calls"],
        kind=raw["kind"],
        public=raw["public"],
        seen_by=each(str, raw, "seen_by"),
        by=raw.get("by"),
        random=raw["random"],
        sets=read_state(raw.get("sets", {})),
        shows=each(str, raw, "shows"),
    )


@dataclass(frozen=True)
class Cut:
    """How many `steps` of a very long run are missing, and `at` which position."""

    at: int
    steps: int


@dataclass(frozen=True)
class Run:
    """One run of a program. It has a `final` state if it got there."""

    initial: State
    steps: tuple[Step, ...]
    cut: Cut | None
    final: State | None


def read_run(raw: Json) -> Run:
    return Run(
        read_state(raw["initial"]),
        each(read_step, raw, "steps"),
        optional(lambda cut: Cut(cut["at"], cut["steps"]), raw, "cut"),
        optional(read_state, raw, "final"),
    )


@dataclass(frozen=True)
class Case:
    """A run that matters to a counterexample."""

    initial: State | None
    final: State
    prizes: tuple[Fraction, ...]
    belief: Fraction | None
    likelihood: Fraction | None


def read_case(raw: Json) -> Case:
    return Case(
        optional(read_state, raw, "initial"),
        read_state(raw["final"]),
        each(read_fraction, raw, "prizes"),
        optional(read_fraction, raw, "belief"),
        optional(read_fraction, raw, "likelihood"),
    )


@dataclass(frozen=True)
class Observation:
    """Something that the observer sees. The `culprit` gives the secret away."""

    place: Place
    calls: str
    sees: str
    culprit: bool


def read_observation(raw: Json) -> Observation:
    return Observation(read_place(raw), raw["calls"], raw["sees"], raw["culprit"])


@dataclass(frozen=True)
class Counterexample:
    """Why a claim fails. Each program has a probability, or the worth of an attack on it.

    In one of the kind `distance`, that worth and the prizes are out of `top_prize`.
    """

    kind: Literal["functional", "pair", "gain", "distance"]
    specification: Fraction | Inexact
    implementation: Fraction | Inexact
    top_prize: Fraction | None
    reversed: bool
    replayed: bool
    prior: Distribution
    cases: tuple[Case, ...]
    observations: tuple[Observation, ...]
    expected: State | None
    run: Run | None
    raw: Json = field(repr=False, compare=False)


def read_worth(raw: Json, program: str) -> Fraction | Inexact:
    figure = read_fraction(raw[program])
    if not raw.get("bounds"):
        return figure
    leaks_more = program == ("specification" if raw["reversed"] else "implementation")
    return at_least(figure) if leaks_more or raw["kind"] == "functional" else at_most(figure)


def read_counterexample(raw: Json) -> Counterexample:
    return Counterexample(
        kind=raw["kind"],
        specification=read_worth(raw, "specification"),
        implementation=read_worth(raw, "implementation"),
        top_prize=optional(read_fraction, raw, "top_prize"),
        reversed=raw["reversed"],
        replayed=raw["replayed"],
        prior=read_distribution(raw["prior"]),
        cases=each(read_case, raw, "cases"),
        observations=each(read_observation, raw, "observations"),
        expected=optional(read_state, raw, "expected"),
        run=optional(read_run, raw, "run"),
        raw=raw,
    )


@dataclass(frozen=True)
class Deed:
    """A step of a cheat's attack."""

    place: Place
    calls: str
    kind: Literal["sees", "sends", "answers", "decides"]
    text: str
    lie: bool
    in_place_of: str | None


def read_deed(raw: Json) -> Deed:
    lie, honest = raw.get("lie", False), raw.get("in_place_of")
    return Deed(read_place(raw), raw["calls"], raw["kind"], raw["text"], lie, honest)


@dataclass(frozen=True)
class Ending:
    """A start and an end on which a cheat bets."""

    initial: State
    final: State
    prize: Fraction


def read_ending(raw: Json) -> Ending:
    return Ending(read_state(raw["initial"]), read_state(raw["final"]), read_fraction(raw["prize"]))


@dataclass(frozen=True)
class Exploit:
    """A cheat's attack. Against a `check` it names a `measure`, and has no winnings."""

    run: tuple[Deed, ...]
    measure: str | None
    wins: Fraction | Inexact | None
    wins_if_simulated: Fraction | Inexact | None
    optimal: bool
    reversed: bool
    prior: Distribution
    bet: tuple[Ending, ...]
    wager: str | None
    slips: tuple[str, ...]
    raw: Json = field(repr=False, compare=False)


def read_exploit(raw: Json) -> Exploit:
    def winnings(key: str, bound: Callable[[Fraction], Inexact]) -> Fraction | Inexact | None:
        figure = optional(read_fraction, raw, key)
        return figure if figure is None or raw.get("optimal", True) else bound(figure)

    return Exploit(
        run=each(read_deed, raw, "run"),
        measure=raw.get("measure"),
        wins=winnings("wins", at_least),
        wins_if_simulated=winnings("wins_if_simulated", at_most),
        optimal=raw.get("optimal", True),
        reversed=raw.get("reversed", False),
        prior=read_distribution(raw.get("prior", [])),
        bet=each(read_ending, raw, "bet"),
        wager=raw.get("wager"),
        slips=each(str, raw, "slips"),
        raw=raw,
    )


@dataclass(frozen=True)
class Neighbours:
    """Two states that break a claim of privacy. Likelihoods that were rounded are `Decimal`s.

    If there are `repeats` or `other_parts`, the observation is of just one independent part.
    """

    measure: str
    states: tuple[State, ...]
    observation: str
    likelihoods: tuple[Fraction | Decimal, ...]
    derived: bool
    repeats: int
    other_parts: int
    raw: Json = field(repr=False, compare=False)


def read_neighbours(raw: Json) -> Neighbours:
    def read_likelihood(text: str) -> Fraction | Decimal:
        return read_fraction(text) if raw.get("exact", True) else Decimal(text)

    return Neighbours(
        measure=raw["measure"],
        states=each(read_state, raw, "states"),
        observation=raw["observation"],
        likelihoods=each(read_likelihood, raw, "likelihoods"),
        derived=raw.get("derived", False),
        repeats=raw.get("repeats", 1),
        other_parts=raw.get("other_parts", 0),
        raw=raw,
    )
