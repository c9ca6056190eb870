import csv
import json
import re
import shlex
from collections import Counter
from pathlib import Path

import pytest

from bolza import verify
from bolza.conjectures.paper import verification
from bolza.conjectures.paper.registry import all_claims
from bolza.reports.documents.typeset import mathml, spans
from bolza.reports.documents.verification_report import write_report


@pytest.fixture(scope="module")
def folder(tmp_path_factory, quick_run):
    folder = tmp_path_factory.mktemp("report")
    write_report(verification.verify(list(all_claims().values()), quick_run), folder)
    return folder


@pytest.fixture(scope="module")
def claims(folder):
    return json.loads((folder / "report.json").read_text())["claims"]


def test_every_claim_has_its_recorded_verdict_and_its_evidence(claims, folder):
    assert {x["id"]: x["verdict"] for x in claims} == {id: claim.recorded for id, claim in all_claims().items()}
    markdown = (folder / "report.md").read_text()
    for x in claims:
        assert x["scope"] and x["details"] and x["command"] in markdown
        assert x["verdict"] != "corrected" or x["repair"]
        assert x["verdict"] != "refuted" or x["witnesses"]
    assert all((folder / name).exists() for name in re.findall(r"\]\((figures/.*?)\)", markdown))


def test_misprints_errors_and_our_own_results_are_told_apart(claims, folder):
    for x in claims:
        assert (x["fault"] in ("misprint", "error")) == (x["verdict"] in ("corrected", "refuted")) == bool(x["quote"])
        assert x["fault"] or x["fault"] is None
        assert x["adds"] or x["adds"] is None
    counts = json.loads((folder / "report.json").read_text())["counts"]
    faults = Counter(x["fault"] for x in claims)
    additions = sum(bool(x["adds"]) for x in claims)
    assert counts == {"misprints": faults["misprint"], "errors": faults["error"], "additions": additions}
    markdown = (folder / "report.md").read_text()
    headings = f"### Errors: {faults['error']}", f"### Misprints: {faults['misprint']}", f"### What we add: {additions}"
    assert all(heading in markdown.partition("## I.")[0] for heading in headings)
    assert "| | From Strohmaier and Uski's eigenvalues | Ours |" in markdown


def test_the_manual_lists_them_as_the_report_does(claims):
    root = Path(__file__).parents[2]
    sections = dict(re.findall(r"(?ms)^## (.*?)\n(.*?)(?=^## |\Z)", (root / "docs" / "findings.md").read_text()))
    readme = (root / "README.md").read_text()
    lists = {
        "Errors": {x["id"] for x in claims if x["fault"] == "error"},
        "Misprints": {x["id"] for x in claims if x["fault"] == "misprint"},
        "What we add": {x["id"] for x in claims if x["adds"]},
    }
    for heading, ids in lists.items():
        assert set(re.findall(r"(?m)^\| `([\w-]+)` ", sections[heading])) == ids
        assert f"**{heading}: {len(ids)}.**" in readme
    for x in claims:
        assert x["fault"] or f"`{x['id']}`" in sections[x["verdict"].capitalize()]


def test_the_second_term_of_the_form_factor_is_measured(claims):
    (coefficient,) = (x["data"]["coefficient"] for x in claims if x["id"] == "form-factor")
    assert 0 < coefficient["error"] < 0.5
    assert coefficient["value"] == pytest.approx(-2, abs=4 * coefficient["error"])


def test_every_formula_is_typeset(claims):
    for x in claims:
        cells = [cell for row in x["comparisons"] for cell in row.values()]
        for text in (
            x["statement"],
            x["summary"],
            x["repair"],
            x["scope"],
            x["quote"] or "",
            x["adds"] or "",
            *x["details"],
            *cells,
        ):
            assert all(
                mathml(piece) if kind == "$" else "$" not in piece and "\\" not in piece for kind, piece in spans(text)
            )


def test_the_command_of_every_witness_runs(claims, cli):
    commands = [shlex.split(witness["command"])[1:] for x in claims for witness in x["witnesses"]]
    assert commands and all(cli(*command).status == 0 for command in commands)


def test_every_figure_has_its_data(claims, folder):
    for name in (name for x in claims for name in x["figures"]):
        rows = list(csv.DictReader((folder / "figures" / f"{name}.csv").read_text().splitlines()))
        assert len([float(row["value"]) for row in rows if row["kind"] != "mark"]) > 10


def test_the_page_in_a_browser(claims, folder, page):
    page.goto((folder / "report.html").as_uri())
    assert page.locator("#findings").bounding_box()["y"] < 200
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert page.evaluate(
        """[...document.querySelectorAll('a[href^="#"]')].every(a => document.querySelector(a.hash))"""
    )
    assert {f"Fig. {k} of" in page.inner_text("main") for k in (2, 3, 4, 5, 6, 7, 8, 9, 11, 14, 16)} == {True}
    page.click("button[data-filter=refuted]")
    assert page.locator(".claim:visible").count() == sum(x["verdict"] == "refuted" for x in claims)
    page.click("#findings a[href='#trace-sign']")
    assert page.locator(".claim:visible").count() == len(claims)
    assert 0 <= page.locator("#trace-sign").bounding_box()["y"] < 200
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.emulate_media(media="print")
    assert not page.locator("#filter").is_visible()


@pytest.mark.slow
def test_the_same_seed_gives_the_same_files(tmp_path):
    for name in "ab":
        verify(["closing", "constant-c"], effort="quick", out=tmp_path / name)
    assert all((tmp_path / "b" / x.name).read_bytes() == x.read_bytes() for x in (tmp_path / "a").glob("report.*"))


def test_a_finished_run_leaves_no_checkpoints(tmp_path):
    verify("generators", effort="paper", out=tmp_path)
    assert sorted(x.name for x in tmp_path.iterdir()) == ["report.html", "report.json", "report.md"]


@pytest.mark.slow
def test_processes_give_the_findings_of_one(claims):
    ids = ["selberg", "side-rotation", "example-36", "example-pair", "partner-antiparallel", "triangle", "beta"]
    ids.append(next(id for id, claim in all_claims().items() if claim.section == "III"))
    chapters = verification._chapters(verification.selected(ids))
    assert len(ids) > len(chapters) >= verification._CHAPTERS_FOR_PROCESSES
    steps = []
    found = verify(ids, effort="quick", workers=2, progress=lambda name, done, total: steps.append(done))
    assert json.loads(json.dumps(found.to_json()))["claims"] == [x for x in claims if x["id"] in ids]
    # A chapter's claims arrive together. A step for its first claim alone would promise far too long a wait.
    assert (len(steps), steps[-1]) == (len(chapters) + 1, len(ids))
