"""A system with its true answer, and how it is kept as one line of JSON."""

import json
from dataclasses import asdict, dataclass, field
from typing import Literal, NamedTuple

Command = Literal["solve", "decompose", "real_components"]
Extent = Literal["point", "bounded", "unbounded"]


class Unusable(Exception):
    """A draw has no answer that can be held against hsys. The message is the reason."""


@dataclass(frozen=True)
class System:
    """Polynomials in the notation of hsys. The oracles read the same text as hsys does."""

    unknowns: list[str]
    equations: list[str]
    nonzero: list[str] = field(default_factory=list)
    accuracy: float | None = None

    def source(self, name: str = "f") -> str:
        lines = [f"vars {', '.join(self.unknowns)}"]
        lines += [f"{equation} = 0" for equation in self.equations]
        lines += [f"{condition} != 0" for condition in self.nonzero]
        if self.accuracy is not None:
            lines.append(f"accuracy {self.accuracy:g}")
        return f"system {name} {{\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


@dataclass(frozen=True)
class Draft:
    """What a kind draws: a system, and the question to ask of it."""

    system: System
    command: Command = "solve"
    # An exact system has the same answer, where that of the text would differ: the system before it was rounded, or
    # with a condition that removes a planted curve.
    origin: System | None = None
    # These lines follow the system in the script, in place of the plain command. They give the same kind of result.
    call: str | None = None
    # The answer is a set without multiplicities: that of `origin`, with so many of its first unknowns projected away.
    eliminated: int | None = None


@dataclass(frozen=True)
class Root:
    # Each coordinate is a real and an imaginary part.
    x: list[list[float]]
    multiplicity: int
    real: bool
    # This is the relative error allowed in each coordinate.
    tolerance: list[float]

    def coordinates(self) -> list[complex]:
        return [complex(*pair) for pair in self.x]


class Component(NamedTuple):
    dim: int
    degree: int
    multiplicity: int


class Piece(NamedTuple):
    """A connected component of a real curve, with the number of singular points on it."""

    extent: Extent
    singular: int


@dataclass(frozen=True)
class Answer:
    roots: list[Root] = field(default_factory=list)
    components: list[Component] = field(default_factory=list)
    # This counts the further roots that only the rounding made. It is None where the system as written is not square
    # with finitely many roots, so that there is nothing to count.
    uncertain: int | None = 0
    has_multiplicities: bool = True
    pieces: list[Piece] = field(default_factory=list)


@dataclass(frozen=True)
class Problem:
    # The name is the kind, the seed of the drawing and the place in it.
    name: str
    kind: str
    hsys_seed: int
    system: System
    command: Command
    answer: Answer
    call: str | None = None

    def script(self) -> str:
        call = self.call or f"{self.command}(f)"
        return f"seed {self.hsys_seed}\n{self.system.source()}{call}\n"

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    @staticmethod
    def from_json(line: str) -> "Problem":
        fields = json.loads(line)
        stored = fields["answer"]
        roots = [Root(**root) for root in stored["roots"]]
        components = [Component(*part) for part in stored["components"]]
        pieces = [Piece(*piece) for piece in stored.get("pieces", [])]
        answer = Answer(**stored | {"roots": roots, "components": components, "pieces": pieces})
        return Problem(**fields | {"system": System(**fields["system"]), "answer": answer})
