"""Checks the built manual for what MkDocs 1.4 lets pass: anchors, and files from the network.

Usage: check_links.py SITE
"""

import sys
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids = set()
        self.links = []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        for name, value in attributes:
            if name == "id":
                self.ids.add(value)
            elif name in ("href", "src"):
                self.links.append((tag, value))


def problems(site):
    # The page for a missing address has links that only a server can resolve.
    pages = {path: Page(path) for path in sorted(site.rglob("*.html")) if path.name != "404.html"}
    if not pages:
        yield f"{site}: there are no pages"
    for path, page in pages.items():
        for tag, link in page.links:
            url = urlsplit(link)
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            if url.netloc:
                if tag != "a":
                    yield f"{path}: {link} is fetched from the network"
            elif not target.exists():
                yield f"{path}: {link} does not exist"
            elif url.fragment and target in pages and url.fragment not in pages[target].ids:
                yield f"{path}: {link} names no heading"


if __name__ == "__main__":
    sys.exit("\n".join(problems(Path(sys.argv[1]).resolve())) or None)
