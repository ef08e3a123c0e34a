"""The table of verdicts, and a script for each answer that was not right."""

from collections import Counter

from .judging import Verdict, counts, spell_components, spell_pieces, spell_root
from .running import Outcome


def table(outcomes: list[Outcome]) -> str:
    groups: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        groups.setdefault(outcome.problem.kind, []).append(outcome)
    heads = ["kind", "systems", *(verdict.value for verdict in Verdict), "CPU s", "slowest s"]
    rows = [heads, ["---"] + ["---:"] * (len(heads) - 1)]
    for kind, group in [*groups.items(), ("all", outcomes)]:
        verdicts = Counter(outcome.verdict for outcome in group)
        seconds = [outcome.cpu_seconds for outcome in group]
        tally = [str(verdicts[verdict]) for verdict in Verdict]
        rows.append([kind, str(len(group)), *tally, f"{sum(seconds):.1f}", f"{max(seconds):.2f}"])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def reproduction(outcome: Outcome) -> str:
    problem, answer = outcome.problem, outcome.problem.answer
    lines = [f"{problem.name}, with seed {problem.hsys_seed}: {outcome.verdict.value}", outcome.reason]
    if problem.command == "solve":
        further = f", and {answer.uncertain} uncertain" if answer.uncertain else ""
        lines.append(f"Expected: {counts(answer.roots)}{further}")
        lines += [f"  {spell_root(root)}" for root in sorted(answer.roots, key=lambda root: (not root.real, root.x))]
    elif problem.command == "real_components":
        lines.append(f"Expected: {spell_pieces(answer.pieces)}")
    else:
        lines.append(f"Expected: {spell_components(answer.components)}")
    return "".join(f"# {line}\n" for line in lines) + problem.script()
