import re
import zipfile
from html.parser import HTMLParser
from pathlib import Path

import pytest
from qgis.PyQt.QtCore import QUrl

from fracpattern.algorithms import ALGORITHMS
from fracpattern.plugin.manual.markdown import Converter
from scripts.package import build_zip


class Parsed(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.ids, self.links, self.prose, self.code = set(), [], "", 0
        self.feed(content.decode())

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        self.ids.add(found.get("id"))
        self.links += [(key, found[key]) for key in ("href", "src") if key in found]
        self.code += tag == "code"

    def handle_endtag(self, tag):
        self.code -= tag == "code"

    def handle_data(self, data):
        self.prose += "" if self.code else data


@pytest.fixture(scope="module")
def manual(tmp_path_factory):
    with zipfile.ZipFile(build_zip(tmp_path_factory.mktemp("zip"))) as archive:
        names = [name for name in archive.namelist() if name.startswith("fracpattern/manual/")]
        files = {Path(name).name: archive.read(name) for name in names}
    return {name: Parsed(data) if name.endswith(".html") else None for name, data in files.items()}


def test_every_link_anchor_and_picture_is_in_the_zip(manual):
    broken, reached = [], set()
    for name, page in manual.items():
        for kind, link in page.links if page else ():
            target, _, anchor = link.partition("#")
            reached.add(target := target or name)
            is_found = target in manual and (not anchor or anchor in manual[target].ids)
            if not is_found and not (kind == "href" and link.startswith("http")):
                broken.append(f"{name}: {link}")
    assert broken == []
    assert set(manual) - reached == set()
    assert any(name.endswith(".png") for name in manual)


def test_no_markdown_is_left(manual):
    left = re.compile(r".{0,30}(?:`|\]\(|\*\*|\|-{3}|^#+ ).{0,30}", re.M)
    assert [hit for page in manual.values() if page for hit in left.findall(page.prose)] == []


@pytest.mark.parametrize("name", [one.ID for one in ALGORITHMS])
def test_help_opens_the_tools_own_page_with_all_its_parameters(name, provider, manual):
    algorithm = provider.algorithm(name)
    address = QUrl(algorithm.helpUrl())
    assert not address.hasFragment() and address.fileName() in manual
    text = Path(address.toLocalFile()).read_text(encoding="utf-8")  # built from the checkout
    assert f"<code>fracpattern:{name}</code>" in text
    assert sorted(re.findall(r"<tr><td><code>(\w+)", text)) == sorted(
        one.name() for one in algorithm.parameterDefinitions()
    )


@pytest.mark.parametrize(
    ("markdown", "html"),
    [
        ("## P21, or `g(r)`", '<h2 id="p21-or-gr">P21, or <code>g(r)</code></h2>'),
        ("a <b> 2 * 3 * 4 `*x*`", "<p>a &lt;b&gt; 2 * 3 * 4 <code>*x*</code></p>"),
        ("**a *b* c**\nin\n2018. d", "<p><strong>a <em>b</em> c</strong> in 2018. d</p>"),
        ("- a\n  b\n  - c\n\nd", "<ul><li><p>a b</p><ul><li><p>c</p></li></ul></li></ul><p>d</p>"),
        ("3. a\n4. b", '<ol start="3"><li><p>a</p></li><li><p>b</p></li></ol>'),
        ("```sh\n# a < b\n```", "<pre><code># a &lt; b</code></pre>"),
        ("[a](b) ![c](d)", '<p><a href="B">a</a> <img src="D" alt="c"></p>'),
        (
            "| a | |\n|---|---|\n| `b\\|c` | d |",
            '<div class="table"><table><tr><th>a</th><th></th></tr>'
            "<tr><td><code>b|c</code></td><td>d</td></tr></table></div>",
        ),
    ],
)
def test_the_converter(markdown, html):
    assert Converter(str.upper).html(markdown).replace("\n", "") == html
