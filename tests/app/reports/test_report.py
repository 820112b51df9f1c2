import base64
import csv
import io
import json
import re
from dataclasses import astuple
from html.parser import HTMLParser
from xml.etree import ElementTree

import docx
import numpy as np
import openpyxl
import pytest

from app.charts import findings, runs
from app.charts.findings import Scope
from app.charts.options import told
from app.charts.room import ranking_note
from app.charts.theme import figure, regulation_colours
from app.reports.as_word import column_widths
from app.reports.document import Grid
from app.reports.pictures import INCHES_WIDE, redrawn
from app.reports.spreadsheets import Table
from app.services import jobs, meeting_links, meetings, proposals
from engine.decision import simulate
from engine.decision.consequences import Consequence, joined
from engine.study import Objective, read_study
from engine.study.rules import Bag
from tests.support.meetings import AWKWARD, Phone, finished_run, small_study

SECTIONS = ["The regulations", "Findings", "Decision table", "Charts", "Assumptions", "Reproducing this"]


@pytest.fixture
def database_url():
    return None


class Read(HTMLParser):
    """An HTML report as a reader meets it."""

    def __init__(self, text):
        super().__init__()
        self.tags, self.texts, self.files = [], [], {}
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        found = dict(attributes)
        assert found.get("src", found.get("href", "data:")).startswith("data:")
        if "download" in found:
            self.files[found["download"]] = base64.b64decode(found["href"].partition(",")[2])

    def handle_data(self, text):
        if text.strip():
            self.texts.append(text)


def word_texts(content):
    word = docx.Document(io.BytesIO(content))
    cells = [cell.text for table in word.tables for row in table.rows for cell in row.cells]
    return word, [paragraph.text for paragraph in word.paragraphs] + cells


def test_a_runs_report_holds_its_numbers_and_repeats_it(ctx, client):
    source = "fishery.populations.bull.growth.linf_mm.source"
    run_id = finished_run(ctx, small_study(**{source: "A\x01 <i>creel</i> survey"}), seed=4321)
    page = Read(client.get(f"/api/v1/runs/{run_id}/report").text)
    word, texts = word_texts(client.get(f"/api/v1/runs/{run_id}/report?format=docx").content)
    assert [one.text for one in word.paragraphs if one.style.name == "Heading 1"] == SECTIONS
    assert len(word.inline_shapes) == page.tags.count("img") == 4 and "script" not in page.tags
    only_in_html = {text.replace("\x01", " ").strip() for text in page.texts[2:]} - set(texts)
    assert only_in_html == {"SVG", "PNG", "Save Quirk-Creek.toml"}

    assert "Adults (bull) against angler satisfaction" in texts  # The stock that an objective names.
    again = simulate(read_study(page.files["Quirk-Creek.toml"]))
    assert again.seed == 4321 and {"4321", again.version, "A  <i>creel</i> survey"} <= set(texts)
    table = next(table for table in word.tables if "Expected" in table.rows[0].cells[-1].text)
    for row, name in zip(table.rows[1:], again.regulations, strict=True):
        for cell, hypothesis in zip(row.cells[1:], [*again.hypotheses, "expected"], strict=True):
            value = again.figure("adults", name, hypothesis, population="bull").value
            assert cell.text.split()[0] == findings.amount("adults", value)


def test_awkward_names_stay_text_in_everything_a_meeting_gives_out(ctx, client):
    run_id = finished_run(ctx, small_study(AWKWARD[:2], name="$a_$ <b>x</b>"))
    meeting = meetings.create(ctx, [run_id], question='<b>x</b> =1+1 "; --\r\nX: y')
    added = proposals.add(ctx, meeting.id, [Bag(limit=1)], name=AWKWARD[2])
    jobs.wait(ctx, added.sources[-1].run_id)
    for group in AWKWARD * 3:
        Phone(client, meeting_links.get(ctx, meeting.id).code).vote(group, 70, 30, "")
    Phone(client, meeting_links.get(ctx, meeting.id).code).vote("=1+1", 1, 1, "Hidden Nickname")
    meetings.change(ctx, meeting.id, vote_open=False)
    path = f"/api/v1/meetings/{meeting.id}"

    answer = client.get(f"{path}/report")
    assert 'filename="b-x-b-1-1-X-y.html"' in answer.headers["content-disposition"]
    page = Read(answer.text)
    assert "b" not in page.tags and "Hidden Nickname" not in answer.text
    assert {*AWKWARD, "=1+1 (4)", "The meeting's result"} <= set(page.texts)
    for chart in ("Scores.svg", "Adults.svg"):
        assert set(AWKWARD) <= set(ElementTree.fromstring(page.files[chart]).itertext())
    assert set(AWKWARD) <= set(word_texts(client.get(f"{path}/report?format=docx").content)[1])

    rows = list(csv.DictReader(io.StringIO(client.get(f"{path}/export").content.decode("utf-8-sig"))))
    assert {row["group"] for row in rows} == {"The room", "<b>x</b>", "'=1+1", '"; --'}
    book = openpyxl.load_workbook(io.BytesIO(client.get(f"{path}/export?format=xlsx").content))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert set(AWKWARD) <= {cell.value for cell in cells} and all(cell.data_type != "f" for cell in cells)
    assert book["Weights"]["B2"].data_type == "n" and "Catch-and-release" in str(list(book["Options"].values))


def test_no_word_or_figure_is_broken_by_its_column_in_word():
    head = ["Regulation", *(f"hypothesis-{n}\n(weight 25%)" for n in range(4)), "Expected"]
    decision = Grid("", Table(head, [["Release everything", *["5 ± 1"] * 4, "5.76 ± 0.008"]]))
    sources = Grid("", Table(["Parameter", "Value", "Status"], [["x " * 40, "y " * 90, "published"]]))
    for grid, longest in ((decision, "5.76 ± 0.008"), (sources, "published")):
        widths = column_widths(grid)
        assert sum(widths) == pytest.approx(INCHES_WIDE)
        assert widths[-1] >= 0.12 + len(longest) * 0.507 * 9 / 72  # A digit of Calibri is 0.507 em wide.


def test_a_ranking_says_when_a_limit_puts_an_option_last(ctx, client):
    def note(study):
        meeting = meetings.create(ctx, [finished_run(ctx, study)])
        for _ in range(3):
            Phone(client, meeting_links.get(ctx, meeting.id).code).vote("Anglers", 100, 0)
        closed = meetings.change(ctx, meeting.id, vote_open=False)
        return ranking_note(closed.agenda, closed.result)

    adults, harvest = small_study().objectives
    limited = small_study(objectives=[adults, harvest.model_copy(update={"threshold": 1.0})])
    assert note(limited).startswith("“release” breaks a limit, so it ranks last")
    assert "limit" not in note(small_study())


def test_pictures_draw_the_figures_own_numbers():
    study = small_study(("$x_$", "_open"))
    results, colours = simulate(study), regulation_colours(study)
    stocks = [Scope("population", name) for name in ("brook", "bull")]
    sheet = redrawn(runs.fan_chart(results, colours, "adults", scopes=stocks, across=2), 3)
    assert [axes.get_title("left") for axes in sheet.axes] == ["brook", "bull"]
    assert [text.get_text() for text in sheet.legends[0].texts] == ["current", "$x_$", "_open"]
    series = results.series("adults", "_open", population="bull")
    np.testing.assert_array_equal(sheet.axes[1].lines[2].get_ydata(), series.mean)
    assert set(sheet.axes[1].collections[2].get_paths()[0].vertices[:, 1]) == {*series.q10, *series.q90}

    (axes,) = redrawn(runs.trade_off_chart(results, colours), 3).axes
    adults = results.figure("adults", "current")
    assert axes.collections[1].get_segments()[0][:, 1] == pytest.approx([adults.q10, adults.q90])

    deaths = runs.deaths_chart(results, colours)
    (axes,) = redrawn(deaths, 3).axes
    assert [[bar.get_width() for bar in bars] for bars in axes.containers] == [list(t.x) for t in deaths.data]
    assert [label.get_text() for label in axes.get_yticklabels()] == list(deaths.data[0].y)
    with pytest.raises(NotImplementedError):
        redrawn(figure([{"type": "heatmap", "z": [[1]]}]), 3)


def test_joined_runs_keep_each_regulations_results():
    wide, narrow = simulate(small_study(), full_cross=True), simulate(small_study(), replicates=5)
    both = joined([(wide, "current", "current"), (narrow, "open", "other")])
    for metric, scope in (("adults", {"population": "bull"}), ("effort", {})):
        assert both.figure(metric, "current", **scope) == wide.figure(metric, "current", **scope)
        assert both.figure(metric, "other", **scope).q90 == narrow.figure(metric, "open", **scope).q90
    assert both.deaths("other") == narrow.deaths("open")


def test_meetings_and_reports_on_the_command_line(ctx, client, cli, tmp_path):
    folder = ("--data-dir", ctx.settings.data_dir)
    meeting_id = cli("meetings", "open", finished_run(ctx), "--question", "Well?", *folder).stdout.strip()
    url = cli("meetings", "link", meeting_id, "--server", "http://192.0.2.9:8050", *folder).stdout.strip()
    for nickname in "abcd":
        Phone(client, re.fullmatch(r"http://192.0.2.9:8050/m/(.+)", url)[1]).vote("g", 0, 9, nickname)
    assert cli("meetings", "ballots", meeting_id, "--remove", "b", *folder).stdout.split() == list("acd")
    tried = cli("meetings", "propose", meeting_id, '{kind = "closure"}', *folder).stdout
    assert "Fish kept: 0 fish a year. Worse than now in every simulated future." in tried
    assert cli("meetings", "propose", meeting_id, "no fishing", *folder).exit_code == 2
    assert "“open” fits the room's" in cli("meetings", "change", meeting_id, "--close-vote", *folder).stdout
    assert json.loads(cli("meetings", "show", meeting_id, "--json", *folder).stdout)["ballots"] == 3

    cli("report", "--meeting", meeting_id, "-o", tmp_path / "meeting.docx", *folder)
    assert word_texts((tmp_path / "meeting.docx").read_bytes())[1][0] == "Well?"
    for arguments in (
        ["quirk-creek", "-o", "x.pdf"],
        ["-o", "x.html"],
        ["--run", "a", "--seed", 2, "-o", "x.html"],
    ):
        assert cli("report", *arguments).exit_code == 2


@pytest.mark.parametrize(
    ("metric", "then", "words"),
    [
        (
            "adults",
            (120, 80, 150, 0.9, 0.1),
            ("120 fish", "+20%", "Likely 80 to 150. Better than now in 9 of 10 futures."),
        ),
        ("adults", (100, 100, 100, 0, 0), ("100 fish", "0%", "The same as now.")),
        (
            "p_collapse",
            (0.3, 0, 1, 0, 0.2),
            (
                "30%",
                "+20 points",
                "A collapse in 3 of 10 futures. Worse than now in 2 of 10 futures, else the same.",
            ),
        ),
        (
            "p_spr_below",
            (0, 0, 0, 0.4, 0.1),
            (
                "0%",
                "−10 points",
                "Overfished in none of the simulated years. "
                "Better than now in 4 of 10 futures, worse in 1 of 10 futures.",
            ),
        ),
    ],
)
def test_a_consequence_in_words(metric, then, words):
    objective = Objective(name="x", metric=metric, direction="maximize")
    now = Consequence(100 if metric == "adults" else 0.1, None, None, 0, 0, True, None)
    assert astuple(told(objective, Consequence(*then, True, None), now, "metric")) == words
