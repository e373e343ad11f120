"""The start page: a search, or else the queue."""

from collections import Counter
from dataclasses import replace

from flask import render_template, request

from databank.pipelines.workbench.arguments import one_of, page_of
from databank.pipelines.workbench.attention import GRAVITY, queue
from databank.pipelines.workbench.loading import sets_by_id
from databank.pipelines.workbench.search import catalogue, references, search
from databank.pipelines.workbench.state import reading, rows, workbench

SHOWN_BINARIES = 8


def start() -> str:
    known = workbench().kept(reading(), catalogue)
    if text := request.args.get("q", "").strip():
        found = search(text, known, workbench().kept(reading(), references))
        numbered = sets_by_id([found.set_id] if found.set_id else [])
        longest = page_of(max(found.compounds, found.binaries, found.documents, key=len))
        return render_template("search.html", found=found, sets=numbered.values(), page=longest)

    items = workbench().kept(reading(), queue)
    counts = Counter(cause for each in items for cause in {m.cause for m in each.matters})
    total = len(items)
    if (cause := one_of("cause", ["all", *dict.fromkeys([*GRAVITY, *counts])])) != "all":
        items = [
            replace(each, matters=matters)
            for each in items
            if (matters := [m for m in each.matters if m.cause == cause])
        ]
    page = page_of(items)
    return render_template(
        "start.html",
        page=page,
        sets=sets_by_id([each.set_id for each in page.items]),
        cause=cause,
        counts={"all": total} | dict(sorted(counts.items(), key=lambda c: -GRAVITY.get(c[0], 0))),
        binaries=sorted(known.binaries, key=lambda each: -each.n_papers)[:SHOWN_BINARIES],
        totals={
            "document": rows("SELECT COUNT(*) FROM documents")[0][0],
            "compound": sum(not each.compound_b for each in known.systems.values()),
            "binary": len(known.binaries),
            "set": sum(each.n_sets for each in known.systems.values()),
        },
        letters=rows(
            "SELECT rating, COUNT(*) FROM outcomes WHERE rating IS NOT NULL GROUP BY 1 ORDER BY 1"
        ),
    )
