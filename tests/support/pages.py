"""Reads a report back: its text and tables from the HTML, and its figures as they were drawn."""

from html.parser import HTMLParser
from unittest import mock

import myowrist
from myowrist.report import page


class Element:
    def __init__(self, tag, attributes=()):
        self.tag, self.attributes, self.children = tag, dict(attributes), []

    @property
    def text(self):
        return "".join(x if isinstance(x, str) else x.text for x in self.children)

    def all(self, *tags):
        """Every element below this one, or those with one of these tags, in order."""
        below = [y for x in self.children if isinstance(x, Element) for y in (x, *x.all())]
        return [element for element in below if not tags or element.tag in tags]

    def texts(self, style):
        return [element.text for element in self.all() if element.attributes.get("class") == style]

    def table(self, first):
        """The table that starts with this cell, as each row's first cell -> its other cells."""
        for table in self.all("table"):
            rows = [[cell.text for cell in row.all("th", "td")] for row in table.all("tr")]
            if rows[0][0] == first:
                return {row[0]: row[1:] for row in rows}
        raise KeyError(first)


class _Parser(HTMLParser):
    def __init__(self):
        super().__init__()
        self.open = [Element("")]

    def handle_starttag(self, tag, attrs):
        self.open[-1].children.append(element := Element(tag, attrs))
        if tag not in ("meta", "img"):
            self.open.append(element)

    def handle_endtag(self, tag):
        assert self.open.pop().tag == tag

    def handle_data(self, data):
        self.open[-1].children.append(data)


def parse(html):
    parser = _Parser()
    parser.feed(html)
    (root,) = parser.open
    return root


def report(path, model, data, **selection):
    """The page that `evaluate` writes, and each Matplotlib figure by its alt text's first word."""
    with mock.patch.object(page, "_png", wraps=page._png) as saved:
        myowrist.evaluate(model, data, report=path, **selection)
    root = parse(path.read_text(encoding="utf-8"))
    words = [image.attributes["alt"].split()[0] for image in root.all("img")]
    return root, dict(zip(words, (call.args[0] for call in saved.call_args_list), strict=True))
