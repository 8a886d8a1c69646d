"""Prints, as JSON, what openpyxl sees in a workbook and what is wrong with it."""

import datetime
import itertools
import json
import math
import re
import sys
import zipfile

import openpyxl
from openpyxl.chart.chartspace import ChartSpace
from openpyxl.utils import range_boundaries
from openpyxl.utils.datetime import to_excel
from openpyxl.xml.functions import fromstring

RANGE = re.compile(r"(?:'((?:[^']|'')+)'!)?([$A-Z]+[$0-9]+(?::[$A-Z]+[$0-9]+)?)")
# A tree file's sheet is for programs, and has no formats.
RAW_SHEET = "tree"

book = openpyxl.load_workbook(sys.argv[1])
cached = openpyxl.load_workbook(sys.argv[1], data_only=True)
flaws = []


def is_number(value):
    return isinstance(value, (int, float))


def values_in(reference, sheet):
    """Yields the cached values of the ranges that a formula names."""
    for name, cells in RANGE.findall(reference):
        left, top, right, bottom = range_boundaries(cells)
        source = cached[name.replace("''", "'") or sheet.title]
        for row in source.iter_rows(top, bottom, left, right, values_only=True):
            yield from (to_excel(v) if isinstance(v, datetime.datetime) else v for v in row)


def check_formula(sheet, cell, value):
    terms = [v for v in values_in(cell.value, sheet) if is_number(v)]
    if not is_number(value):
        flaws.append(f"{sheet.title}!{cell.coordinate}: {cell.value} has the cached value {value!r}")
    elif not math.isclose(sum(terms), value, abs_tol=1e-9 * (1 + sum(map(abs, terms)))):
        flaws.append(f"{sheet.title}!{cell.coordinate}: {cell.value} is {sum(terms)}, cached as {value}")


def read_cells(sheet):
    texts, numbers, formulas = [], [], {}
    for cell in itertools.chain.from_iterable(sheet.iter_rows()):
        value = cached[sheet.title].cell(cell.row, cell.column).value
        if cell.data_type == "f":
            check_formula(sheet, cell, value)
            formulas[cell.value] = value if is_number(value) else 0
        if cell.data_type == "e" or value in ("NaN", "+Inf", "-Inf"):
            flaws.append(f"{sheet.title}!{cell.coordinate} shows {value}")
        if is_number(value):
            numbers.append(value)
            if cell.number_format == "General" and sheet.title != RAW_SHEET:
                flaws.append(f"{sheet.title}!{cell.coordinate} has no number format")
        elif isinstance(value, str):
            texts.append(value)
    return {"Texts": texts, "Numbers": numbers, "Formulas": formulas}


def text_of(title):
    return "".join(run.t or "" for p in title.tx.rich.p for run in p.r) if title else ""


def check_numbers(place, sheet, data):
    if data is None or data.numRef is None:
        flaws.append(f"{place} has a series that is not bound to cells")
        return
    held = {i: v for i, v in enumerate(values_in(data.numRef.f, sheet)) if v is not None}
    shown = {point.idx: float(point.v) for point in data.numRef.numCache.pt}
    if held.keys() != shown.keys() or not all(math.isclose(held[i], shown[i]) for i in held):
        flaws.append(f"{place} does not show what {data.numRef.f} holds")


def check_chart(sheet, chart):
    title = text_of(chart.title)
    place = f"{sheet.title}: chart {title!r}"
    if not title:
        flaws.append(f"{place} has no title")
    for series in (s for part in chart._charts for s in part.series):
        check_numbers(place, sheet, series.val or series.yVal)
        if series.xVal:
            check_numbers(place, sheet, series.xVal)
    top, bottom = chart.anchor._from.row, chart.anchor.to.row
    if any(top < page.id <= bottom for page in sheet.row_breaks.brk):
        flaws.append(f"{place} is cut by a page break")
    if any(v is not None for row in sheet.iter_rows(top + 1, bottom + 1, values_only=True) for v in row):
        flaws.append(f"{place} covers cells")
    return title


def overlap(a, b):
    def before(p, q):
        return p.to.row <= q._from.row or (p.to.col, p.to.colOff) <= (q._from.col, q._from.colOff)

    return not before(a.anchor, b.anchor) and not before(b.anchor, a.anchor)


def read_sheet(sheet):
    setup = sheet.sheet_properties.pageSetUpPr
    printed = sheet.sheet_state == "visible" and sheet.title != RAW_SHEET
    if printed and not (setup and setup.fitToPage and sheet.oddFooter.right.text):
        flaws.append(f"{sheet.title} is not set up for printing")
    if any(overlap(a, b) for a, b in itertools.combinations(sheet._charts, 2)):
        flaws.append(f"{sheet.title} has charts that overlap")
    return {
        "Name": sheet.title,
        "Hidden": sheet.sheet_state != "visible",
        "Frozen": sheet.freeze_panes or "",
        "Rows": sheet.max_row,
        **read_cells(sheet),
        "Charts": [check_chart(sheet, chart) for chart in sheet._charts],
    }


def check_axes():
    """Reads the chart parts directly, since a loaded area chart has lost its axes."""
    with zipfile.ZipFile(sys.argv[1]) as archive:
        for name in archive.namelist():
            if name.startswith("xl/charts/chart"):
                chart = ChartSpace.from_tree(fromstring(archive.read(name))).chart
                if not all(text_of(axis.title) for axis in chart.plotArea._axes if axis.tagname == "valAx"):
                    flaws.append(f"chart {text_of(chart.title)!r} has an axis of numbers with no title")


check_axes()
if book.active.title != "Summary":
    flaws.append(f"opens on {book.active.title}, not on Summary")
sheets = [read_sheet(sheet) for sheet in book]
json.dump({"Title": book.properties.title, "Sheets": sheets, "Flaws": flaws}, sys.stdout)
