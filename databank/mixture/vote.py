"""The vote between papers on one set. The rule is ours.

Each other paper has one vote, however many sets it has, since these share their errors.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import TypeVar

from databank.mixture.records import Verdict

T = TypeVar("T")


@dataclass(frozen=True)
class Vote:
    """MRL numbers, rising."""

    agree: tuple[int, ...]
    disagree: tuple[int, ...]
    united: tuple[int, ...]  # those that disagree and also stand together

    @classmethod
    def by_side(cls, distances: dict[int, float], limit: float) -> "Vote":
        """From each paper's signed distance. Papers on one side of the set stand together."""
        above, below = (
            tuple(sorted(mrl for mrl, z in distances.items() if sign * z > limit))
            for sign in (1, -1)
        )
        agree = tuple(sorted(mrl for mrl, z in distances.items() if abs(z) <= limit))
        return cls(agree, tuple(sorted(above + below)), max(above, below, key=len))

    @classmethod
    def among(
        cls,
        voters: Sequence[tuple[int, T]],
        agrees: Callable[[T], bool],
        together: Callable[[T, T], bool],
    ) -> "Vote":
        """From each voter's MRL number and set. Those that agree with each other stand together.

        >>> near = lambda a, b: abs(a - b) < 1
        >>> vote = Vote.among([(1, 5.0), (2, 5.2), (3, 0.1)], lambda value: near(value, 0), near)
        >>> vote, vote.verdict
        (Vote(agree=(3,), disagree=(1, 2), united=(1, 2)), 'undecided')
        """
        friends = {k for k, (_, each) in enumerate(voters) if agrees(each)}
        foes = set(range(len(voters))) - friends
        pairs = (p for p in combinations(foes, 2) if together(voters[p[0]][1], voters[p[1]][1]))
        groups = friends, foes, {k for pair in pairs for k in pair}
        return cls(*(tuple(sorted(voters[k][0] for k in group)) for group in groups))

    @property
    def verdict(self) -> Verdict:
        """A set fails only if at least two papers, and over two thirds of them, stand together."""
        others = len(self.agree) + len(self.disagree) - len(self.united)
        if len(self.united) >= 2 and len(self.united) > 2 * others:
            return "fail"
        return "pass" if len(self.agree) >= len(self.disagree) else "undecided"

    def sentence(self, subject: str) -> str:
        sides = (("agrees", self.agree), ("disagrees", self.disagree))
        text = ", and ".join(f"{verb} with {papers(mrls)}" for verb, mrls in sides if mrls)
        return f"{subject} {text}." + " That does not show who is right." * (
            self.verdict == "undecided"
        )


def first_of_each_paper(nearest_first: Iterable[T], mrl_of: Callable[[T], int]) -> dict[int, T]:
    """The set through which each paper speaks."""
    found: dict[int, T] = {}
    for each in nearest_first:
        found.setdefault(mrl_of(each), each)
    return found


def papers(mrls: Iterable[int]) -> str:
    return "MRL " + ", ".join(map(str, mrls))
