import html
import io
import re
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import docx
import matplotlib.image
import pytest

from bayesdolphin.report import parts
from bayesdolphin.report.canvas import Plot, house_style
from bayesdolphin.report.export.gallery import Gallery
from bayesdolphin.report.export.word.document import document
from bayesdolphin.report.export.word.widths import column_widths
from bayesdolphin.report.pens import scenario_pen
from bayesdolphin.results import storage
from bayesdolphin.results.findings.verdicts import Check
from bayesdolphin.workflows.exporting import exported_files
from bayesdolphin.workflows.result import report_page
from tests.support import ROOT

NAMES = ["=1+1", "<b>", "$x$", "_first", "海豚 δελφίνι", "{ PAGE }"]
FAILED = Check("rhat", "fail", "R-hat is 1.5.", gist="The fit failed.")


def paragraphs(opened):
    """Those in tables too, in the order of reading."""
    return opened.element.body.xpath(".//w:p")


def squeezed(text):
    return re.sub(r"\s+", "", text)


def texts_in(svg):
    return [x.text for x in ElementTree.fromstring(svg).findall(".//{*}text")]


def drawn(labels):
    plot = Plot("Year", "Animals")
    for number, label in enumerate(labels):
        plot.line([0, 1], [0, number], scenario_pen(number), label)
    return plot.picture("A picture.")


def written(title, *content):
    gallery = Gallery()
    with house_style():
        outline = parts.Outline(title, "", parts.titled("Advice", "", content), iter([]))
        return docx.Document(io.BytesIO(document(outline, gallery))), gallery


@pytest.fixture(scope="module")
def stored():
    earlier = storage.read(ROOT / "tests/fixtures/format_1_with_options")
    findings = replace(earlier.findings, checks=[FAILED, *earlier.findings.checks])
    return replace(earlier, findings=findings)


@pytest.fixture(scope="module")
def files(stored):
    return exported_files(stored)


@pytest.fixture(scope="module")
def advice(files):
    return docx.Document(io.BytesIO(files["advice.docx"]))


@pytest.mark.thorough
def test_the_document_says_all_that_the_page_does(stored, advice):
    page = report_page(stored).split("<main>")[1].split("</main>")[0]
    only_on_screen = r'(?s)<svg.*?</svg>|<label class="picker">.*?</label>|Move the handle[^<]*'
    page = re.sub(only_on_screen, "", re.sub(r'(?s)<ul class="key">.*?</ul>', "", page))
    said = {squeezed(html.unescape(x)) for x in re.split(r"<[^>]*>", page)}
    words = squeezed("".join(each.text for each in paragraphs(advice)))
    assert len(said) > 200
    assert [each for each in said if each not in words] == []


@pytest.mark.thorough
def test_page_one_opens_with_the_failure_and_the_annexes_come_last(advice):
    opening = [(x.style.name, x.text) for x in advice.paragraphs[:8]]
    styles = [style for style, _ in opening]
    assert ("Failure", "Failed check. Do not rely on this advice. The fit failed.") in opening
    assert styles.index("Failure") < styles.index("Lead")
    headings = [x for x in advice.paragraphs if x.style.name == "Heading 1"]
    titles = [x.text for x in headings]
    assert titles[:5] == ["Advice", "Contents", "Growth", "The scenarios compared", "Options"]
    assert headings[1].paragraph_format.page_break_before
    assert titles[titles.index("Methods and glossary") + 1] == "Annex A. Growth"
    assert [x.text for x in advice.paragraphs if x.style.name == "Contents"] == titles[2:]
    page = advice.sections[0]
    assert (round(page.page_width.mm), round(page.page_height.mm)) == (210, 297)
    assert ">PAGE<" in page.footer._element.xml


@pytest.mark.thorough
def test_every_figure_and_table_is_numbered_and_every_figure_has_its_files(advice, files):
    def numbers(kind):
        found = (re.match(rf"{kind} (\d+)\. ", x.text) for x in paragraphs(advice))
        return [int(each[1]) for each in found if each]

    ruled = [x for x in advice.tables if x.style.name == "Ruled"]
    assert numbers("Table") == list(range(1, len(ruled) + 1))
    assert all(x.rows[0]._tr.xpath("w:trPr/w:tblHeader") for x in ruled)
    alternatives = advice.element.body.xpath(".//wp:docPr/@descr")
    assert numbers("Figure") == list(range(1, len(advice.inline_shapes) + 1))
    assert len([x for x in alternatives if x]) == len(advice.inline_shapes) > 10
    for suffix in ("png", "svg"):
        names = [re.fullmatch(rf"figures/(\d+)[a-z0-9-]*\.{suffix}", x) for x in files]
        assert [int(each[1]) for each in names if each] == numbers("Figure")
    with zipfile.ZipFile(io.BytesIO(files["advice.docx"])) as package:
        assert not [name for name in package.namelist() if "thumbnail" in name]


@pytest.mark.thorough
def test_the_sliders_picture_shows_one_path(files):
    svg = next(x for name, x in files.items() if re.search(r"with-the-nearest\.svg", name))
    assert len([x for x in texts_in(svg) if x.endswith(" a year")]) == 1


def test_names_stay_text_in_the_document_and_its_figures():
    table = parts.ShownTable("", ["Scenario"], [[name] for name in NAMES])
    with house_style():
        picture = drawn(NAMES)
    advice, gallery = written("<b> & co", table, picture)
    assert advice.paragraphs[0].text == "<b> & co"
    assert [row.cells[0].text for row in advice.tables[0].rows] == ["Scenario", *NAMES]
    assert texts_in(gallery.exhibits[0].image.svg)[-len(NAMES) :] == NAMES


def test_a_control_character_spoils_no_file():
    with house_style():
        picture = drawn(["bell\a"])
    advice, gallery = written("Title", "bell\a", picture)
    assert "bell\ufffd" in [each.text for each in advice.paragraphs]
    assert "bell\ufffd" in texts_in(gallery.exhibits[0].image.svg)


def test_a_legend_of_long_names_is_whole_and_stays_off_the_page():
    with house_style():
        picture = drawn([f"{number} {'W' * 150}" for number in range(4)])
        bare, image = picture.source(), picture.image()
        assert picture.source() == bare
    pixels = matplotlib.image.imread(io.BytesIO(image.png))
    assert all((edge == 1).all() for edge in (pixels[0], pixels[-1], pixels[:, 0], pixels[:, -1]))
    assert "".join(texts_in(image.svg)).count("W") == 600


def test_a_letter_that_the_house_font_lacks_is_taken_from_another():
    with house_style():
        image = drawn(["\N{SCRIPT SMALL G}"]).image()  # which Matplotlib's own STIX fonts have
    (style,) = re.findall('style="([^"]*)"[^>]*>\N{SCRIPT SMALL G}<', image.svg.decode())
    assert re.search(r"sans-serif, '\w", style)


@pytest.mark.parametrize("columns", [2, 6, 30])
def test_columns_fill_the_page_and_never_overrun_it(columns):
    table = parts.ShownTable("", ["Head"] * columns, [["word " * 40, *["12%"] * (columns - 1)]])
    widths = column_widths(table, total=178, margins=2)
    assert sum(widths) == pytest.approx(178)
    assert widths[0] == max(widths)
