"""A report as a notebook can show it.

In a notebook that it does not trust, JupyterLab removes frames, style sheets
and inline SVG. It keeps text, tables, images and an element's own style.
"""

import html
import re
import urllib.parse

_TAGS = {"<h1>": "<h3>", "</h1>": "</h3>", "<h2>": "<h4>", "</h2>": "</h4>",
         "<th>": '<th style="text-align: left">',
         "<td>": '<td style="text-align: left">',
         "<pre>": '<pre style="white-space: pre-wrap">',
         '<p class="lead">': '<p style="font-weight: bold">',
         '<div class="table">': '<div style="overflow-x: auto">'}


def _image(plot: re.Match[str]) -> str:
    source = html.escape(urllib.parse.quote(plot[0], safe=' <>/="'))
    title = re.search(r'aria-label="([^"]*)"', plot[0])
    return (f'<img src="data:image/svg+xml;charset=utf-8,{source}" '
            f'alt="{title[1] if title else "a plot"}" width="440">')


def for_notebook(page: str) -> str:
    """From a page of reports/page.cc, in which all text is escaped."""
    body = page.partition("<body>")[2].rpartition("</body>")[0]
    body = re.sub(r"<svg.*?</svg>", _image, body, flags=re.DOTALL)
    for theirs, ours in _TAGS.items():
        body = body.replace(theirs, ours)
    # The classes keep MathJax from reading two dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'
