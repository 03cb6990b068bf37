"""Reading report.html: as a file, and as Chromium lays it out."""

import base64
import html
import io
import json
import os
import re
import subprocess
from xml.etree import ElementTree

import matplotlib.image
import numpy as np

METAL, UNDEFINED = (190, 197, 205), (255, 0, 255)

# It looks at the report from outside, since the report itself allows no script.
PROBE = """<iframe src="%s" width="1240" height="600"></iframe><pre id="found"></pre><script>
onload = () => {
  const page = document.querySelector("iframe").contentDocument, all = s => [...page.querySelectorAll(s)];
  const box = e => e.getBoundingClientRect(), overlaps = [];
  const texts = all("svg text, h4, figcaption, .legend span").filter(e => box(e).width);
  const boxes = texts.map(box);
  boxes.forEach((a, i) => boxes.slice(0, i).forEach((b, j) => {
    if (Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
        Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3)
      overlaps.push([texts[i].textContent, texts[j].textContent]);
  }));
  found.textContent = JSON.stringify({
    title: page.title, text: page.body.innerText, tags: [...new Set(all("*").map(e => e.localName))],
    overlaps, overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    images: all("image").map(e => e.getAttribute("href").startsWith("data:") && box(e).width > 100),
    links: all("a").map(e => page.querySelector(e.getAttribute("href")) != null)});
};</script>"""


def chromium(scratch, *arguments):
    command = ["chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
               "--disable-background-networking", "--disable-component-update", "--disable-sync",
               f"--user-data-dir={scratch}/profile", *["--no-sandbox"] * (os.geteuid() == 0), *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout


def lay_out(folder, scratch):
    """What PROBE finds in a copy of the report that has nothing beside it."""
    (scratch / "alone.html").write_bytes((folder / "report.html").read_bytes())
    (scratch / "probe.html").write_text(PROBE % "alone.html")
    page = chromium(scratch, "--allow-file-access-from-files", "--dump-dom",
                    (scratch / "probe.html").as_uri())
    return json.loads(html.unescape(re.search(r'<pre id="found">(.*?)</pre>', page, re.DOTALL)[1]))


def sections(folder):
    text = (folder / "report.html").read_text()
    assert not re.search(r"\b(nan|inf)\b", re.sub(r'base64,[^"]*', "", text))
    return dict(re.findall(r'<section id="(\w+)"[^>]*>(.*?)</section>', text, re.DOTALL))


def figures(section):
    """By title; the first of each."""
    found = re.findall(r"<figure><h4>(.*?)</h4>(.*?)</figure>", section, re.DOTALL)
    return {html.unescape(title): body for title, body in reversed(found)}


def table(figure):
    lines = [re.findall(r"<td[^>]*>(.*?)</td>", line) for line in figure.split("<tr>")[1:]]
    return {line[0]: dict(zip(lines[0], line)) for line in lines[1:]}


def number(text):
    return float(text.replace("−", "-"))


def read_axis(parent, coordinate, kind):
    """The straight line from pixels to the numbers at the ticks."""
    ticks = [(float(t.get(coordinate)) - 4 * (coordinate == "y"), number(t.text))
             for t in parent.findall("text") if t.get("class") == kind]
    label = next(t.text for t in parent.findall("text") if t.get("class") == "label")
    power = re.search(r"×10(\S+)\)", label)
    factor = 10.0**int(power[1].translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789"))) if power else 1
    return np.poly1d(factor * np.polyfit(*zip(*ticks), 1))


class Panel:
    """A plot or a picture, read off its ticks and its colour bar as a person would."""

    def __init__(self, figure, index=0):
        frames = re.findall(r'<svg width="\d+" height="\d+" viewBox.*?</g></svg>', figure, re.DOTALL)
        svg = ElementTree.fromstring(frames[index])
        self.x, self.y = read_axis(svg.find("g"), "x", None), read_axis(svg, "y", "end")
        self.inner = svg.find("svg")
        bar = re.search(r'<svg class="bar".*?</svg>', figure, re.DOTALL)
        self.bar = bar and ElementTree.fromstring(bar[0])

    def dots(self):
        return np.array([(self.x(float(c.get("cx"))), self.y(float(c.get("cy"))))
                         for c in self.inner.findall("circle") if c.get("fill") != "none"])

    def pixels(self):
        data = base64.b64decode(self.inner.find("image").get("href").split(",")[1])
        return np.rint(255 * matplotlib.image.imread(io.BytesIO(data))[..., :3]).astype(int)

    def centres(self):
        """The x of each column of pixels, and the y of each row."""
        rows, columns, _ = self.pixels().shape
        return (self.x((np.arange(columns) + 0.5) / columns * float(self.inner.get("width"))),
                self.y((np.arange(rows) + 0.5) / rows * float(self.inner.get("height"))))

    def values(self):
        """By pixel, the middle of its colour's band, or NaN; and the width of a band."""
        axis, pixels = read_axis(self.bar, "x", None), self.pixels()
        bands = [(p.get("fill"), axis(float(p.get("points").split(",")[0])))
                 for p in self.bar.findall("polygon") if len(p.get("points").split()) == 4]
        values, step = np.full(pixels.shape[:2], np.nan), (bands[-1][1] - bands[0][1]) / (len(bands) - 1)
        for fill, low in bands:
            values[(pixels == tuple(bytes.fromhex(fill[1:]))).all(axis=2)] = low + step / 2
        return values, step
