"""The start page: a search, or else the queue."""

from collections import Counter
from dataclasses import replace

from flask import redirect, render_template, request
from werkzeug import Response

from databank.pipelines.workbench.arguments import one_of, own_address, page_of, whole
from databank.pipelines.workbench.attention import GRAVITY, grouped, queue
from databank.pipelines.workbench.loading import sets_by_id
from databank.pipelines.workbench.search import catalogue, references, search
from databank.pipelines.workbench.state import reading, rows, workbench
from databank.store.seen import mark_seen, seen_causes

SHOWN_BINARIES = 8


def start() -> str:
    known = workbench().kept(reading(), catalogue)
    if text := request.args.get("q", "").strip():
        found = search(text, known, workbench().kept(reading(), references))
        numbered = sets_by_id([found.set_id] if found.set_id else [])
        longest = page_of(max(found.compounds, found.binaries, found.documents, key=len))
        return render_template("search.html", found=found, sets=numbered.values(), page=longest)

    everything, marks = workbench().kept(reading(), queue), seen_causes(reading())
    # A new matter brings a set that was seen back into the queue.
    seen = {each.set_id for each in everything if each.causes <= marks.get(each.set_id, set())}
    shows_seen = one_of("seen", ["no", "yes"]) == "yes"
    items = [each for each in everything if (each.set_id in seen) == shows_seen]
    counts = Counter(cause for each in items for cause in each.causes)
    total = len(items)
    if (cause := one_of("cause", ["all", *dict.fromkeys([*GRAVITY, *counts])])) != "all":
        items = [
            replace(each, matters=matters)
            for each in items
            if (matters := [m for m in each.matters if m.cause == cause])
        ]
    page = page_of(grouped(items))
    shown = sets_by_id([item.set_id for group in page.items for item in group.items])
    return render_template(
        "start.html",
        page=page,
        sets=shown,
        shows_seen=shows_seen,
        n_seen=len(seen),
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


def mark() -> Response:
    """Mark sets of the queue as seen, or put them back."""
    wanted = set(map(whole, request.form.get("sets", "").split(",")))
    again = request.form.get("action") == "unsee"
    items = [each for each in workbench().kept(reading(), queue) if each.set_id in wanted]
    with workbench().database.writing() as connection:
        for each in items:
            mark_seen(connection, each.set_id, () if again else each.causes)
    return redirect(own_address(request.form.get("back", "")) or "/", 303)
