"""How many of the mutants that change a result do the tests catch?

A mutant is the code with one small fault, made by one of cosmic-ray's operators. Mutants are drawn
at random from all that it can make on the lines of the science packages which the reference
evaluation executes. One changes a result if a number or a verdict of that evaluation changes, or
if the evaluation fails. The stored results of tests/test_method_versions.py are counted apart.

    python -m benchmarks.mutants --seed 1 --count 100
"""

import argparse
import difflib
import pickle
import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatch
from functools import partial
from pathlib import Path
from typing import Any

from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code
from cosmic_ray.operators.provider import OperatorProvider

from benchmarks.mutants_harness import (
    AT_IMPORT,
    Line,
    Trace,
    Tracer,
    first_failure,
    forked,
    replaced,
    scratch_copy,
    traced_tests,
)

STORED_RESULTS = "tests/test_method_versions.py"
# These test the readers, the bank and the reports. They are slow, and leaving them out can only
# lower the figure.
NOT_SCIENCE = (
    *("compounds", "crashes", "database", "docs", "download", "export*", "figures", "ingest*"),
    *("method_versions", "promises", "revisions", "runner", "sources", "table*", "terminal"),
    *("thermoml*", "workbench*"),
)
ROUNDING, FLOOR = 1e-4, 1e-6  # of a number itself, and of the largest of its set's like numbers
REFERENCE_SECONDS = 10
BANK = Path("reference.sqlite")
OPERATORS = {
    name: OperatorProvider()[name]()
    for name in OperatorProvider()
    if not OperatorProvider()[name].arguments()
}
# No operator acts on these, which are most of the nodes of a syntax tree.
INERT = {"name", "string", "newline", "trailer", "atom", "atom_expr", "arglist", "simple_stmt"}
PUNCTUATION = set("()[]{},.:=")
# What a slip of the pen gives. Most other mutants, such as >> for +, stop the program.
SLIPS = (
    *("*_Add_Sub", "*_Sub_Add", "*_Mul_Div", "*_Div_Mul", "*_Delete_*", "*_Lt_Gt", "*_Gt_Lt"),
    *("*_LtE_Gt", "*_GtE_Lt", "*_BitAnd_BitOr", "*_BitOr_BitAnd", "NumberReplacer", "AddNot"),
)


@dataclass(frozen=True)
class Mutant:
    file: str
    statement: range  # its lines
    operator: str
    occurrence: int

    @property
    def lines(self) -> set[Line]:
        return {(self.file, number) for number in self.statement}


def mutants_of(file: str, executed: set[Line]) -> Iterator[Mutant]:
    occurrences: Counter[str] = Counter()
    for node in ast_nodes(get_ast(Path(file).read_text())):
        if node.type in INERT or (node.type == "operator" and node.value in PUNCTUATION):
            continue
        for name, operator in OPERATORS.items():
            for (line, _), _ in operator.mutation_positions(node):
                whole = node.search_ancestor("simple_stmt")
                first, after = (whole.start_pos[0], whole.end_pos[0]) if whole else (line, line + 1)
                mutant = Mutant(file, range(first, after), name, occurrences[name])
                occurrences[name] += 1
                if mutant.lines & executed and not _is_annotation(node):
                    yield mutant


def _is_annotation(node: Any) -> bool:
    while parent := node.parent:
        before = node.get_previous_sibling()
        if before == "->" or (before == ":" and parent.type in ("annassign", "tfpdef")):
            return True
        node = parent
    return False


def _compiles(source: str) -> bool:
    try:
        compile(source, "mutant", "exec")
    except SyntaxError:
        return False
    return True


def traced_reference() -> tuple[dict[str, Trace], dict[str, Any]]:
    tracer = Tracer()
    from benchmarks import reference
    from databank import Bank

    results = {}
    with tracer.tracing("setting up"):
        bank = reference.make_bank(BANK)
        bank.close()
    with Bank(BANK) as bank:
        for part in reference.PARTS:
            with tracer.tracing(part):
                results[part] = reference.results_of(bank, part)
    traces = tracer.finish()
    del traces["setting up"]
    return traces, results


def first_change(expected: Mapping[str, Any]) -> str:
    """The first result that differs in these parts of the reference evaluation, or ""."""
    from benchmarks import reference
    from databank import Bank

    with Bank(BANK) as bank:
        for part, before in expected.items():
            after = reference.results_of(bank, part)
            for name in sorted(before.keys() | after.keys()):
                old, new = before.get(name, {}), after.get(name, {})
                if old.keys() != new.keys() or not all(_agree(old[k], new[k]) for k in old):
                    return name
    return ""


def _agree(old: Sequence[Any], new: Sequence[Any]) -> bool:
    floor = FLOOR * max((abs(each) for each in old if isinstance(each, float)), default=0)
    return len(old) == len(new) and all(
        abs(a - b) <= ROUNDING * abs(a) + floor if type(a) is type(b) is float else a == b
        for a, b in zip(old, new, strict=True)
    )


def reaching(mutant: Mutant, traces: Mapping[str, Trace]) -> list[str]:
    """What executes the mutant. For a constant, what executes its file, or else everything."""
    lines = mutant.lines
    others = {name: trace for name, trace in traces.items() if name != AT_IMPORT}
    if not lines & traces[AT_IMPORT].lines:
        return [name for name, trace in others.items() if not lines.isdisjoint(trace.lines)]
    in_file = [n for n, trace in others.items() if any(f == mutant.file for f, _ in trace.lines)]
    return in_file or list(others)


def tests_for(mutant: Mutant, traces: Mapping[str, Trace]) -> list[str]:
    """The tests that reach it, a file at a time, with the nearest and cheapest first."""
    reached, folder = set(reaching(mutant, traces)), str(Path(mutant.file).parent)
    users = Counter(each for trace in traces.values() for each in trace.fixtures)
    by_file: dict[str, list[tuple[float, str]]] = defaultdict(list)
    for name, trace in traces.items():
        if "::" in name and trace.passed and reached & {name, *trace.fixtures}:
            parts = [trace, *(traces[each] for each in trace.fixtures if each in traces)]
            files = Counter(file for part in parts for file, _ in part.lines)
            near = 3 * files[mutant.file] + sum(n for f, n in files.items() if f.startswith(folder))
            shared = (
                traces[each].seconds / users[each] for each in trace.fixtures if each in traces
            )
            cost = 0.02 + trace.seconds + sum(shared)
            by_file[name.split("::")[0]].append((cost * (files.total() + 1) / (near + 1), name))
    return [name for tests in sorted(map(sorted, by_file.values())) for _, name in tests]


def test_traces(kept: Path | None) -> dict[str, Trace]:
    if kept and kept.exists():
        return pickle.loads(kept.read_bytes())
    files = [
        str(path)
        for path in sorted(Path("tests").rglob("test_*.py"))
        if not any(fnmatch(path.stem, f"test_{each}") for each in NOT_SCIENCE)
    ]
    traces = forked(partial(traced_tests, files), quiet=False)
    assert traces, "the tests could not be traced"
    if kept:
        kept.write_bytes(pickle.dumps(traces))
    return traces


def measure(options: argparse.Namespace) -> Counter[tuple[str, str]]:
    """Counts of mutants, by their effect on the reference evaluation and by what caught them."""
    tests = test_traces(options.traces)
    reference = forked(traced_reference, quiet=False)
    assert reference, "the reference evaluation failed"
    parts, results = reference
    assert forked(partial(first_change, results)) == "", "the reference results do not repeat"
    guarded = forked(partial(first_failure, [STORED_RESULTS])) == ""
    executed = set().union(*(each.lines for each in parts.values()))
    mutants = [m for file in sorted({f for f, _ in executed}) for m in mutants_of(file, executed)]
    if options.slips:
        mutants = [m for m in mutants if any(fnmatch(m.operator, each) for each in SLIPS)]
    print(f"{len(mutants)} mutants, drawn with seed {options.seed}")
    random.Random(options.seed).shuffle(mutants)

    counts: Counter[tuple[str, str]] = Counter()
    catchers: set[str] = set()
    for mutant in mutants:
        if counts.total() - counts["none", ""] == options.count:
            break
        original = Path(mutant.file).read_text()
        source = mutate_code(original, OPERATORS[mutant.operator], mutant.occurrence)
        if not _compiles(source):  # the ** that unpacks a mapping is taken for a power
            continue
        with replaced(Path(mutant.file), source):
            expected = {part: results[part] for part in results if part in reaching(mutant, parts)}
            change = forked(partial(first_change, expected), REFERENCE_SECONDS)
            if change == "":
                counts["none", ""] += 1
                continue
            chosen = tests_for(mutant, tests)
            failed = forked(partial(first_failure, chosen), options.seconds) if chosen else None
            if not failed and guarded:
                failed = forked(partial(first_failure, [STORED_RESULTS]), options.seconds)
        catcher = "stored" if STORED_RESULTS in (failed or "") else "tests" if failed else "nothing"
        counts["silent" if change else "fails", catcher] += 1
        catchers |= {failed} if failed and "::" in failed else set()
        print(
            f"{catcher}: {mutant.file}:{mutant.statement[0]} ({change or 'fails'}) {failed or ''}"
        )
        for line in difflib.unified_diff(original.splitlines(), source.splitlines(), n=0):
            if line[0] in "+-" and line[:3] not in ("+++", "---"):
                print(f"    {line[0]} {line[1:].strip()}")
    broken = forked(partial(first_failure, sorted(catchers))) if catchers else None
    assert not broken, f"{broken} fails with no mutant too"
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--seed", type=int, default=1)
    add("--count", type=int, default=100, help="of mutants that change a result")
    add("--seconds", type=int, default=60, help="of tests, after which a mutant has survived")
    add("--slips", action="store_true", help="only wrong signs, ratios, numbers and conditions")
    add("--traces", type=lambda text: Path(text).resolve(), help="a file to keep the tests' lines")
    options = parser.parse_args()
    with scratch_copy():
        counts = measure(options)
    print(f"\n{counts['none', '']} more mutants changed no result.\n")
    print("| the evaluation | mutants | caught by the tests | also with the stored results |")
    print("| --- | --- | --- | --- |")
    for title, effects in (
        ("changes in silence", ["silent"]),
        ("fails", ["fails"]),
        ("either", ["silent", "fails"]),
    ):
        tests, stored, nothing = (
            sum(counts[effect, catcher] for effect in effects)
            for catcher in ("tests", "stored", "nothing")
        )
        print(f"| {title} | {tests + stored + nothing} | {tests} | {tests + stored} |")


if __name__ == "__main__":
    main()
