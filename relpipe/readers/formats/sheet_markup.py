"""Finds what an xlsx or ods sheet shows beyond its cells' values, which are all that python-calamine gives.

The layouts are those of SpreadsheetML (ECMA-376, part 1) and OpenDocument. A sheet's XML is parsed only if a search
of its bytes finds a sign of something, so a plain sheet costs little.
"""

import datetime as dt
import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import product
from string import digits
from typing import Protocol
from xml.etree.ElementTree import Element, fromstring, iterparse

from relpipe.readers import limits

Place = tuple[int, int]
"""A cell's row and column, counted from 0."""

_TRUE = ("1", "true")
_BUILT_IN_PERCENT = ("9", "10")
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*]')
"""The parts of a number format that are shown as written, or give a colour or a condition."""
_OPERANDS = re.compile(r"\$?[A-Z]{1,3}\$?\d+|[\d.]+")
_COLUMN_RANGE = re.compile(r"\b([A-Z]{1,3})\$?\d+:\$?\1\$?\d")
_XLSX_SIGNS = (rb"""t=["']e["']""", rb"""hidden=["'][1t]""", rb"""ht=["']0["']""")
_NO_RESULT = rb"(?:/(?:\w+:)?f>|f [^<>]*/>)(?!<(?:\w+:)?v>[^<])"
_RESULT_ZERO = rb"f>\s*<(?:\w+:)?v>0(?:\.0)?<"
_RESULT_NOT_ZERO = rb"f><(?:\w+:)?v>(?!0<)"
_TEST = re.compile(r"IF|COUNT|[<>=]")
_ODS_SIGNS = (b'"percentage"', b":formula=", b":visibility=", b":annotation", b":time-value=")
_ODS_DURATION = re.compile(r"PT(\d+)H0?(-?\d+)M([\d.]+)S")


@dataclass(frozen=True, slots=True)
class Comment:
    """The comment on a cell, or the text of a box, which has no column. Both places count from 0."""

    row: int
    column: int | None
    text: str


@dataclass(slots=True)
class Markup:
    """What one sheet shows beyond its cells' values."""

    values: dict[Place, str | dt.timedelta] = field(default_factory=dict)
    """The cells that python-calamine gives otherwise: error values such as `#REF!`, and an ods file's durations."""
    percentages: list[Place] = field(default_factory=list)
    uncalculated: list[Place] = field(default_factory=list)
    hidden: list[int] = field(default_factory=list)
    """The hidden rows' lines, in order."""
    comments: list[Comment] = field(default_factory=list)


class BookMarkup(Protocol):
    """The markup of a workbook's sheets."""

    def sheet(self, name: str) -> Markup:
        """Return the markup of the sheet of this name."""


def book_markup(data: bytes) -> BookMarkup | None:
    """Open the markup of an xlsx or ods workbook. Return None for xls and xlsb, whose markup is not read."""
    if not data.startswith(b"PK"):
        return None
    archive = zipfile.ZipFile(io.BytesIO(data))
    names = archive.namelist()
    return _Xlsx(archive) if "xl/workbook.xml" in names else _Ods(archive) if "content.xml" in names else None


def _local(name: str) -> str:
    """Return a tag or attribute without its namespace, which differs between the editions of a standard."""
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.items()}


def _words(text: str) -> str:
    return " ".join(text.split())


def _place(reference: str) -> Place:
    """Return the place of a cell such as `C7`."""
    letters = reference.rstrip(digits)
    return int(reference.removeprefix(letters)) - 1, _column(letters)


@lru_cache(maxsize=limits.COLUMNS)
def _column(letters: str) -> int:
    """Return the place of a column such as `AB`."""
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters.upper()))) - 1


class _Xlsx:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._names = {name.replace("\\", "/").casefold(): name for name in archive.namelist()}
        book, links = self._root("xl/workbook.xml"), self._links("xl/workbook.xml")
        paths = {link: path for link, _, path in links}
        self._sheets = {
            one.get("name"): paths.get(_attributes(one).get("id", "")) for one in book.iterfind(".//{*}sheet")
        }
        self._percent_styles = _percent_styles(self._root("xl/styles.xml"))
        # A program that cannot calculate asks Excel to, and Excel withdraws the request when it saves.
        self._awaits_excel = any(
            one.get("fullCalcOnLoad") in _TRUE or one.get("calcOnSave") in ("0", "false")
            for one in book.iterfind("{*}calcPr")
        )

    def sheet(self, name: str) -> Markup:
        path, markup = self._sheets.get(name) or "", Markup()
        xml = self._bytes(path)
        signs = list(_XLSX_SIGNS)
        if self._percent_styles:
            signs.append(rf"""s=["'](?:{"|".join(map(re.escape, self._percent_styles))})["']""".encode())
        # LibreOffice saves those zeros as they are, without the request. Only Excel saves a chain of calculation.
        only_zeros = False
        if b"f>" in xml:
            only_zeros = "xl/calcchain.xml" not in self._names and not re.search(_RESULT_NOT_ZERO, xml)
            signs += [_NO_RESULT, _RESULT_ZERO] if self._awaits_excel or only_zeros else [_NO_RESULT]
        if xml and ("0" in self._percent_styles or any(re.search(sign, xml) for sign in signs)):
            formulas = self._scan(xml, markup)
            for place in formulas.uncalculated(awaiting=self._awaits_excel, only_zeros=only_zeros):
                if place in formulas.statistics:
                    markup.values[place] = ""
                else:
                    markup.uncalculated.append(place)
        markup.comments += self._comments(path)
        return markup

    def _scan(self, xml: bytes, markup: Markup) -> "_Formulas":
        """Add the sheet's errors, percentages and hidden rows to the markup, and return its formulas."""
        formulas, line = _Formulas(), 0
        for _, row in iterparse(io.BytesIO(xml)):
            if not row.tag.endswith("}row") and row.tag != "row":
                continue
            line, column = int(row.get("r", line + 1)), -1
            if row.get("hidden") in _TRUE or row.get("ht") == "0":
                markup.hidden.append(line)
            value_tag, formula_tag = (row.tag.removesuffix("row") + name for name in "vf")
            for cell in row:
                column = _column(reference.rstrip(digits)) if (reference := cell.get("r")) else column + 1
                place, kind, value = (line - 1, column), cell.get("t", "n"), cell.findtext(value_tag)
                if kind == "e" and value:
                    markup.values[place] = value
                elif value and cell.get("s", "0") in self._percent_styles:
                    markup.percentages.append(place)
                if (formula := cell.find(formula_tag)) is not None:
                    formulas.add(place, formula, kind, value)
            row.clear()
        return formulas

    def _comments(self, sheet: str) -> Iterator[Comment]:
        """Yield a sheet's comments and the text in its boxes."""
        parts = [(kind, path) for _, kind, path in self._links(sheet)]

        def elements(kind: str, tags: str) -> Iterator[Element]:
            return (one for its, path in parts if its == kind for one in self._root(path).iterfind(tags))

        threaded = set()
        for one in elements("threadedComment", "{*}threadedComment"):
            threaded.add(one.get("ref"))
            yield Comment(*_place(one.get("ref", "A1")), _words(one.findtext("{*}text", "")))
        for one in elements("comments", ".//{*}comment"):
            if one.get("ref") not in threaded:  # Excel adds a copy of each thread for its older versions.
                yield Comment(*_place(one.get("ref", "A1")), _words(_runs(one)))
        for anchor in elements("drawing", "*"):
            text = " ".join(map(_runs, anchor.iterfind(".//{*}txBody/{*}p")))
            yield Comment(int(anchor.findtext("{*}from/{*}row", "0")), None, _words(text))

    def _bytes(self, path: str) -> bytes:
        name = self._names.get(path.casefold())
        return self._archive.read(name) if name else b""

    def _root(self, path: str) -> Element:
        return fromstring(self._bytes(path).lstrip() or b"<none/>")

    def _links(self, path: str) -> list[tuple[str, str, str]]:
        """Return the id, the kind and the path of each part that this one refers to."""
        folder, name = posixpath.split(path)
        return [
            (
                link.get("Id", ""),
                posixpath.basename(link.get("Type", "")),
                posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/"),
            )
            for link in self._root(f"{folder}/_rels/{name}.rels")
        ]


def _runs(element: Element) -> str:
    return "".join(run.text or "" for run in element.iterfind(".//{*}t"))


def _percent_styles(styles: Element) -> set[str]:
    """Return the numbers of the cell styles that show a number as a percentage."""
    own = {one.get("numFmtId"): one.get("formatCode", "") for one in styles.iterfind("{*}numFmts/{*}numFmt")}
    formats = (style.get("numFmtId") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {
        str(number)
        for number, which in enumerate(formats)
        if ("%" in _LITERALS.sub("", own[which]) if which in own else which in _BUILT_IN_PERCENT)
    }


class _Formulas:
    """Tells which of a sheet's formulas were never calculated.

    openpyxl stores no result for a formula, and XlsxWriter stores 0 unless it is given one. Such a 0 is believed
    only if a formula of the same form, with other cells and numbers in it, has another result.
    """

    def __init__(self) -> None:
        self.statistics: set[Place] = set()
        """The formulas that sum up the cells above them, and so are no readings whatever their result."""
        self._empty: list[Place] = []
        self._zeros: list[tuple[Place, str]] = []
        self._calculated: set[str] = set()
        self._shared: dict[str, str] = {}

    def add(self, place: Place, formula: Element, kind: str, result: str | None) -> None:
        text = formula.text or ""
        form, span = _OPERANDS.sub("", text), _COLUMN_RANGE.search(text)
        if span and "!" not in text and _column(span[1]) == place[1]:
            self.statistics.add(place)
        if (group := formula.get("si")) is not None:
            form = self._shared.setdefault(group, form)
        if not result and kind != "inlineStr" and (kind != "str" or result is None):
            self._empty.append(place)
        elif kind == "n" and result in ("0", "0.0"):
            self._zeros.append((place, form))
        else:
            self._calculated.add(form)

    def uncalculated(self, *, awaiting: bool, only_zeros: bool) -> list[Place]:
        """Return the formulas with no result, and those whose 0 is not believed.

        `awaiting` says that the workbook asks to be calculated. Otherwise zeros are doubted only if the sheet has
        `only_zeros`, and not those of a test, which may well give 0 throughout.
        """
        zeros = ((place, form) for place, form in self._zeros if form not in self._calculated)
        return self._empty + [place for place, form in zeros if awaiting or (only_zeros and not _TEST.search(form))]


class _Ods:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._sheets: dict[str, Markup] = {}
        xml = archive.read("content.xml")
        if not any(sign in xml for sign in _ODS_SIGNS):
            return
        markup, top = Markup(), 0
        for _, element in iterparse(io.BytesIO(xml)):
            if (tag := _local(element.tag)) == "table-row":
                top += _scan_ods_row(element, top, markup)
                element.clear()
            elif tag == "table":
                self._sheets[_attributes(element).get("name", "")] = markup
                markup, top = Markup(), 0

    def sheet(self, name: str) -> Markup:
        return self._sheets.get(name, Markup())


def _scan_ods_row(row: Element, top: int, markup: Markup) -> int:
    """Add a row to the markup, and return how many rows of the sheet it stands for."""
    stated, left = _attributes(row), 0
    rows = range(top, top + int(stated.get("number-rows-repeated", 1)))
    if stated.get("visibility") in ("collapse", "filter") and any(cell.find("{*}p") is not None for cell in row):
        markup.hidden += range(top + 1, min(rows.stop, limits.SHEET_CELLS) + 1)
    for cell in row:
        stated = _attributes(cell)
        columns = range(left, left := left + int(stated.get("number-columns-repeated", 1)))
        if comment := " ".join("".join(line.itertext()) for line in cell.iterfind("{*}annotation//{*}p")):
            markup.comments.append(Comment(top, columns.start, _words(comment)))
        if len(rows) * len(columns) > limits.SHEET_CELLS:
            continue
        kinds = {value for name, value in cell.items() if _local(name) == "value-type"}
        shown, duration = cell.findtext("{*}p"), _ODS_DURATION.fullmatch(stated.get("time-value", ""))
        if "percentage" in kinds:
            markup.percentages += product(rows, columns)
        elif "error" in kinds:
            markup.values |= dict.fromkeys(product(rows, columns), shown or "#VALUE!")
        elif duration and int(duration[1]) >= 24:
            seconds = round(3600 * int(duration[1]) + 60 * int(duration[2]) + float(duration[3]), 3)
            markup.values |= dict.fromkeys(product(rows, columns), dt.timedelta(seconds=seconds))
        elif "formula" in stated and not kinds and shown is None:
            markup.uncalculated += product(rows, columns)
    return len(rows)
