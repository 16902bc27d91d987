"""The kit behind every report."""

import base64
import io

import matplotlib
import pytest
from myowrist.errors import InputError
from myowrist.plotting import shorten
from myowrist.report.page import Branch, Code, Page, Shaded
from PIL import Image
from support.pages import parse

ODD = '<script>"$\\x{$" &amp; {{ 1 }} _a */ flexión 握 \U00013000'


def odd_page():
    page = Page(ODD, ODD)
    for add in (page.heading, page.paragraph, page.warning):
        add(ODD)
    page.numbers([(ODD, ODD)])
    page.table((ODD, "n"), [(Code(ODD), "1.5 %")])
    with page.folded(ODD):
        page.command(ODD)
        page.grid((ODD, "a", "b", "c"), [(ODD, [Shaded(ODD, 1, True, ODD), None, Shaded("1", 0)])])
    page.tree(Branch(ODD, ODD, children=(Branch(ODD, edge=ODD),)))
    with page.figure(ODD, width=4, height=1, caption=ODD) as figure:
        figure.set_facecolor("red")
        figure.text(0, 0.4, ODD)
    return page


@pytest.mark.filterwarnings("error")
def test_users_text_stays_text_and_warns_of_nothing(caplog):
    root = parse(odd_page().html())
    assert root.text.count(ODD) == 21
    assert root.all("img")[0].attributes["alt"] == ODD
    assert not root.all("script", "link", "a", "iframe")
    assert not [record for record in caplog.records if "font cache" not in record.message]


def test_a_figure_is_embedded_and_nothing_is_fetched():
    html = odd_page().html()
    kind, content = parse(html).all("img")[0].attributes["src"].split(",")
    image = Image.open(io.BytesIO(base64.b64decode(content))).convert("RGB")
    assert (kind, image.size) == ("data:image/png;base64", (600, 150))
    assert image.getpixel((0, 0)) == pytest.approx((255, 0, 0), abs=2)
    assert not any(mark in html for mark in ("://", "url(", "@import"))


def test_the_bytes_do_not_depend_on_the_users_matplotlib_settings():
    first = odd_page().html()
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30, "savefig.dpi": 10}):
        assert odd_page().html() == first
        assert matplotlib.rcParams["font.size"] == 30


def test_a_table_marks_one_row_and_aligns_numbers():
    page = Page("")
    page.table(("a", "b", "c"), [("1", "x", "9.5 %"), ("2", Code("y"), "-1,000")], marked=1)
    page.table(("empty",), [])
    root = parse(page.html())
    assert root.texts("marked") == ["2y-1,000"]
    assert root.texts("number") == ["c", "9.5 %", "-1,000"]
    assert [code.text for code in root.all("code")] == ["y"]


def test_an_undecodable_file_name_is_written(tmp_path):
    Page("caf\udce9\0.csv").write(tmp_path / "a.html")
    assert "<h1>caf\ufffd\ufffd.csv</h1>" in (tmp_path / "a.html").read_text(encoding="utf-8")


def test_a_recording_is_never_replaced(tmp_path):
    (path := tmp_path / "take.csv").write_text("1,2\n")
    with pytest.raises(InputError, match="not a report"):
        Page("").write(path)
    assert path.read_text() == "1,2\n"


def test_a_long_name_keeps_both_ends():
    assert shorten("flexor carpi\nradialis 2", 9) == "flex…is 2"
    assert shorten("flexor 2", 8) == "flexor 2"
