"""The page around the sections."""

from collections.abc import Iterable
from typing import NamedTuple

from ..markup import element
from ..text import escaped

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { margin: 0; background: #f4f5f7; color: #1f2937; font: 16px/1.55 system-ui, "Segoe UI", Helvetica, sans-serif }
main { max-width: 54rem; margin: 2rem auto; padding: 2.2rem 2.6rem; background: white; border-radius: 10px;
  box-shadow: 0 1px 4px #0002; overflow-wrap: anywhere }
h1 { margin: 0; font-size: 1.8rem; line-height: 1.25 }
h2 { margin: 2.2rem 0 .7rem; padding-bottom: .3rem; font-size: 1.2rem; border-bottom: 1px solid #e5e7eb }
h3 { margin: 1.4rem 0 .3rem; font-size: 1rem }
p { margin: .6rem 0 }
img { display: block; width: 100%; max-width: 46rem; margin: 1rem auto }
.aside { color: #5b6472; font-size: .875rem }
ul.aside { padding: 0; list-style: none }
#notes { margin-top: 1.4rem; padding: .8rem 1.2rem; background: #fff6e5; border-left: 5px solid #c77700 }
#notes h2 { margin: 0; border: 0; font-size: 1.05rem }
#notes ul { margin: 0; padding-left: 1.2rem }
.cards { display: flex; flex-wrap: wrap; gap: .8rem; margin: 1rem 0 }
.card { flex: 1 1 auto; min-width: 9rem; padding: .8rem 1rem; background: #eef4fa; border-radius: 8px }
.card span, .card small { display: block; color: #5b6472; font-size: .85rem }
.card b { font-size: 1.35rem; line-height: 1.4 }
.card.unproven, .card.error { background: #fff6e5 }
.card.infeasible, .card.unbounded { background: #fbe9e7 }
.table { margin: .8rem 0; overflow-x: auto }
table { width: 100%; border-collapse: collapse; font-size: .92rem; font-variant-numeric: tabular-nums }
th, td { padding: .3rem .7rem; text-align: right; border-bottom: 1px solid #eceef1; overflow-wrap: normal }
th { color: #5b6472; font-weight: 600; border-bottom: 2px solid #d5d9df }
td::after { content: attr(data-pad); visibility: hidden }
th:first-child, td:first-child { text-align: left }
.named td:first-child { width: 40%; overflow-wrap: anywhere }
.prose th, .prose td { text-align: left }
.grid th, .grid td { padding: .3rem; font-size: .75rem }
.doubt { color: #8a5300; background: #fff6e5 }
@media (max-width: 40rem) { main { margin: 0; padding: 1rem; border-radius: 0 } }
@media print { body { background: none } main { margin: 0; padding: 0; box-shadow: none }
  h2, h3 { break-after: avoid } tr, img, .cards { break-inside: avoid } }
"""


class Section(NamedTuple):
    """`title` is text and `body` is HTML. A section with no body is left out."""

    key: str
    title: str
    body: str


def page(title: str, sections: Iterable[Section]) -> str:
    body = "\n".join(
        f'<section id="{escaped(each.key)}">\n{element("h2", each.title)}\n{each.body}\n</section>'
        for each in sections
        if each.body
    )
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"{element('title', title)}\n<style>{_STYLE}</style>\n</head>\n"
        f"<body>\n<main>\n{element('h1', title)}\n{body}\n</main>\n</body>\n</html>\n"
    )
