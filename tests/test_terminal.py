"""What `show` and `run` print, and how a command ends when it is stopped."""

import os
import signal
import threading

import pytest

from databank import Bank
from databank.formats.records import Citation
from databank.publish.citing import cited
from tests.support import MERTL


def test_show_fits_one_screen_and_all_gives_the_rest(starter, cli):
    for set_id in starter.sets().set_id.tolist():
        assert len(starter.show(set_id, brief=True).splitlines()) <= 40
    set_id = starter.sets(kind="vle", min_rating="B").set_id[0]
    brief, whole = cli("show", set_id).out, cli("show", set_id, "--all").out
    assert "Tests that mattered" in brief and "As reported" not in brief
    assert whole == starter.show(set_id) + "\n" and "As reported" in whole


def test_show_says_what_to_do_about_a_misprint(cli, tmp_path):
    (tmp_path / "slip.csv").write_text(MERTL.replace("0.401,0.611", "0.401,0.661"))
    cli("ingest", "slip.csv"), cli("run")
    assert "databank correct 1 --point 7" in " ".join(cli("show", 1).out.split())


def test_run_after_a_decision_says_which_letters_changed(starter, cli):
    row = starter.sets(kind="he", min_rating="B").iloc[0]
    cli("override", "rating=E", "--set", row.set_id, "--why", "a test")
    lines = [line.split()[:4] for line in cli("run").out.splitlines()]
    assert [str(row.set_id), row.rating, "→", "E"] in lines
    cli("override", "weight=0.9", "--set", row.set_id, "--why", "a test")
    assert "No letter changed" in cli("run").out


def test_ctrl_c_in_a_query_is_no_timeout(starter):
    endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT MAX(i) FROM n"
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        starter._database.query(endless, timeout_s=60)


def test_running_out_of_memory_is_said_plainly(starter, cli, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(Bank, "status", exhausted)
    result = cli("status")
    assert result.code == 1 and "ran out of memory" in result.err


@pytest.mark.parametrize(
    ("citation", "words"),
    [
        (
            {"authors": ("Kurihara, K.", "Minoura, T.", "Takeda, K."), "year": 1995},
            "Kurihara et al. 1995 (MRL 7)",
        ),
        (
            {
                "text": "H. C. Van Ness, Pure Appl. Chem. 67, 859 (1995)",
                "authors": ("Van Ness, H. C.",),
            },
            "Van Ness 1995 (MRL 7)",
        ),
        ({"text": "I. Mertl, Collect. Czech. Chem. Commun. 37, 366 (1972)"}, "Mertl 1972 (MRL 7)"),
        ({"text": "No citation: table.csv"}, "MRL 7"),
    ],
)
def test_a_paper_is_cited_by_author_and_year(citation, words):
    assert cited(Citation(mrl=7, **citation)) == words
