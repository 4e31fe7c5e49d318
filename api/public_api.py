"""Compares the Rust API, as rustdoc shows it, with the listing in rust.txt.

Run it from the project's root, after `cargo doc --no-deps`. With --update, new items are added to the
listing. No line is ever taken out: a program may depend on it.
"""

import html
import re
import sys
from collections.abc import Iterator
from pathlib import Path

DOCS = Path("target/doc")
LISTING = Path(__file__).with_name("rust.txt")
PARTS = re.compile(r'<(h[34]) class="code-header">(.*?)</\1>|<span id="structfield\.[^>]*>(.*?)</code>', re.DOTALL)
# These come and go with the compiler and the dependencies.
INCIDENTAL = re.compile(r"^impl(<[^>]*>)? (!|Freeze|Unsafe|Unpin|Structural|(Ref)?UnwindSafe|VariantArray)")


def plain(markup: str) -> str:
    text = " ".join(html.unescape(re.sub(r"<[^>]*>", "", markup.replace("<div", " <div"))).split())
    # What strum names its lifetime and its list of variants is no part of the API.
    text = text.replace("'_derivative_strum", "'a").removesuffix(" = Self::VARIANTS")
    return text.replace("( ", "(").replace(", )", ")").replace("]pub", "] pub").strip("§, ")


def members(page: str) -> Iterator[str]:
    """The declaration of an item, its fields, variants and methods, and the traits that it implements."""
    page = page.split('<h2 id="blanket-implementations"')[0]
    for declaration in re.findall(r'<pre class="rust item-decl">(.*?)</pre>', page, re.DOTALL):
        yield plain(declaration).split(" {")[0]
    in_trait = False
    for level, header, field in PARTS.findall(page):
        text = plain(header or field)
        if level == "h3":
            in_trait = " for " in text
        is_inherent_block = level == "h3" and text.startswith("impl") and not in_trait
        if not (is_inherent_block or (level == "h4" and in_trait) or INCIDENTAL.match(text)):
            yield text


def current() -> set[str]:
    """What the root crate exports. Each item is read in the crate that defines it, where rustdoc shows it in full."""
    lines: set[str] = set()
    for exported in DOCS.glob("brepsmith/*.*.html"):
        name = exported.name.replace("GeometryError", "Error")
        path = next(path for crate in ("io", "kernel") if (path := DOCS / f"brepsmith_{crate}" / name).exists())
        page = path.read_text(encoding="utf-8").split('<h2 id="aliased-type"')[0]
        # Methods that come through Deref are listed with their own type.
        page = re.sub(r'<h2 id="deref-methods.*?(?=<h2 id="trait-implementations")', "", page, flags=re.DOTALL)
        lines.update(f"{exported.name.split('.')[1]}: {member}" for member in members(page))
    return lines


def main() -> int:
    listed, found = set(LISTING.read_text(encoding="utf-8").splitlines()), current()
    if "--update" in sys.argv:
        listed |= found
        LISTING.write_text("".join(f"{line}\n" for line in sorted(listed)), encoding="utf-8")
    for line in sorted(listed - found):
        print(f"removed or changed: {line}")
    for line in sorted(found - listed):
        print(f"new, so public for good once it is listed (--update): {line}")
    return int(listed != found)


if __name__ == "__main__":
    sys.exit(main())
