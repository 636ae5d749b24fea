#!/usr/bin/python3
"""Opens the pages of `cem solve --out`, `cem upscale --out` and `cem paper --out` in headless Chromium, and uses them as a reader would.

Usage: verify_report.py CEM. Needs Debian's python3-numpy, and chromium on PATH.
"""
import fcntl
import json
import os
import select
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from verify_files import Tally, by, run_cem

MARKUP = """<img src=x onerror=alert(1)>&amp;"'<!--<script><b>κ.npy"""
PATIENCE = 60

READY = """new Promise((resolve) => {
  const deadline = Date.now() + 30000;
  const look = () => document.body?.dataset.ready || Date.now() > deadline
    ? resolve(!!document.body?.dataset.ready) : setTimeout(look, 20);
  look();
})"""

# Finds the map on its canvas by where the read-out answers, and samples it at a tenth of the way in from each corner.
SURVEY = """(() => {
  const canvas = document.querySelector("#permeability canvas"), readout = document.getElementById("readout");
  const box = canvas.getBoundingClientRect(), density = canvas.width / box.width;
  const point = (x, y) => {
    canvas.dispatchEvent(new PointerEvent("pointermove", { clientX: box.left + x, clientY: box.top + y }));
    return !readout.hidden;
  };
  const answering = (length, at) => [...Array(Math.floor(length)).keys()].filter(at);
  const xs = answering(box.width, (x) => point(x, 24)), ys = answering(box.height, (y) => point(xs[0] + 5, y));
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  const corner = (across, down) => {
    const [x, y] = [xs[0] + across * xs.length, ys[0] + down * ys.length];
    const [red, green, blue] = data.subarray(4 * (Math.floor(y * density) * canvas.width + Math.floor(x * density)));
    point(x, y);
    return { light: red + green + blue, text: readout.textContent.split("\\n")[0] };
  };
  return { aspect: xs.length / ys.length, corners: [corner(0.1, 0.1), corner(0.9, 0.1), corner(0.1, 0.9), corner(0.9, 0.9)] };
})()"""


class Browser:
    """One tab, driven by the DevTools protocol over a pair of pipes."""

    def __init__(self, profile):
        (commands, self._commands), (self._replies, replies) = os.pipe(), os.pipe()

        def on_descriptors_3_and_4():
            for target, source in enumerate([fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, 5) for end in (commands, replies)], 3):
                os.dup2(source, target)

        flags = ["--headless", "--remote-debugging-pipe", f"--user-data-dir={profile}", "--window-size=1600,1000",
                 "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-sync",
                 "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND"]
        flags += ["--no-sandbox"] if os.geteuid() == 0 else []  # Chromium will not start as root without it.
        self._process = subprocess.Popen([shutil.which("chromium") or sys.exit("chromium is not on PATH."), *flags],
                                         preexec_fn=on_descriptors_3_and_4, close_fds=False, stderr=subprocess.DEVNULL)
        os.close(commands)
        os.close(replies)
        self._unread, self._count, self._tab, self.events = b"", 0, {}, []
        target = self.call("Target.createTarget", url="about:blank")
        self._tab = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        os.close(self._commands)  # Chromium quits when its pipe closes.
        try:
            self._process.wait(PATIENCE)
        finally:
            self._process.kill()

    def _receive(self):
        while b"\0" not in self._unread:
            piece = select.select([self._replies], [], [], PATIENCE)[0] and os.read(self._replies, 1 << 20)
            if not piece:
                raise RuntimeError("Chromium does not answer.")
            self._unread += piece
        text, self._unread = self._unread.split(b"\0", 1)
        self.events.append(json.loads(text))
        return self.events[-1]

    def call(self, method, **parameters):
        self._count += 1
        os.write(self._commands, json.dumps(dict(id=self._count, method=method, params=parameters, **self._tab)).encode() + b"\0")
        while (message := self._receive()).get("id") != self._count:
            pass
        if "error" in message:
            raise RuntimeError(f"{method}: {message['error']}")
        return message["result"]

    def heard(self, *methods):
        return [event["params"] for event in self.events if event.get("method") in methods]

    def open(self, path):
        """Whether the page finished drawing."""
        self.events = []
        self.call("Page.navigate", url=path.as_uri())
        while not self.heard("Page.loadEventFired"):
            self._receive()
        return self.value(READY)

    def value(self, expression):
        outcome = self.call("Runtime.evaluate", expression=expression, awaitPromise=True, returnByValue=True)
        if "exceptionDetails" in outcome:
            raise RuntimeError(outcome["result"].get("description"))
        return outcome["result"].get("value")

    def press(self, control, key):
        self.value(f"document.getElementById('{control}').focus()")
        for kind in ("rawKeyDown", "keyUp"):
            self.call("Input.dispatchKeyEvent", type=kind, key=key, windowsVirtualKeyCode={"End": 35, "Home": 36}[key])

    def picture(self, figure):
        return self.value(f"document.querySelector('#{figure} canvas').toDataURL()")


def check_quiet(check, browser, page):
    console = browser.heard("Runtime.consoleAPICalled", "Runtime.exceptionThrown", "Log.entryAdded")
    urls = [sent["request"]["url"] for sent in browser.heard("Network.requestWillBeSent")]
    check("the console is empty", not console, console)
    check("the page itself is the only request", [url for url in urls if not url.startswith("data:")] == [page.as_uri()], urls)


def solve(cem, folder, cells, size, blocks):
    """In the first layer, the corner at xmin and ymax (or zmax) is the most permeable, and the opposite one is inactive."""
    field = 10 ** np.random.default_rng(1).uniform(0, 1, cells[::-1])
    face = field[:, 0] if cells[1] == 1 else field[0]
    face[-3:, :4], face[:3, -4:] = 1000, 0
    folder.mkdir()
    np.save(folder / MARKUP, field)
    run_cem(cem, "solve", folder / MARKUP, "--size", by(size), "--blocks", by(blocks), "--iterations", 2, "--reference",
            "--pressure", "xmin=1", "--pressure", "xmax=0", "--out", folder / "out")
    return folder / "out" / "report.html"


def check_map(check, browser, aspect):
    survey = browser.value(SURVEY)
    top_left, top_right, bottom_left, bottom_right = corners = survey["corners"]
    check("the map has the box's aspect ratio", abs(survey["aspect"] / aspect - 1) < .03, survey["aspect"])
    background = max(top_right["light"], bottom_left["light"])
    check("the map is the right way up", bottom_right["light"] > top_left["light"] > background, corners)
    check("the read-out gives the value", top_left["text"].endswith(" 1000") and bottom_right["text"] == "inactive", corners)


def verify_layers(check, cem, browser, folder):
    page = solve(cem, folder, (18, 12, 4), (36, 18, 4), (3, 3, 2))
    check("the page draws", browser.open(page), "it never became ready")
    check("the file's name shows as text", MARKUP in browser.value("document.body.innerText"), "it is not on the page")
    check("the file's name makes no elements", browser.value("document.querySelectorAll('img, h1 *').length") == 0, "it does")
    check_map(check, browser, 36 / 18)
    for slider, away, back, figures in (("step", "Home", "End", ("pressure", "speed", "indicators", "online", "convergence")),
                                        ("layer", "End", "Home", ("permeability", "pressure", "speed"))):
        before = {figure: browser.picture(figure) for figure in figures}
        browser.press(slider, away)
        unchanged = [figure for figure in figures if browser.picture(figure) == before[figure]]
        check(f"the {slider} slider changes the pictures", not unchanged, f"not {unchanged}")
        browser.press(slider, back)
        changed = [figure for figure in figures if browser.picture(figure) != before[figure]]
        check(f"the {slider} slider brings the pictures back", not changed, f"not {changed}")
    check_quiet(check, browser, page)


def verify_section(check, cem, browser, folder):
    page = solve(cem, folder, (18, 1, 12), (36, 2, 12), (3, 1, 3))
    check("the page draws", browser.open(page), "it never became ready")
    check_map(check, browser, 36 / 12)
    check_quiet(check, browser, page)


def verify_field(check, cem, browser, folder):
    model = Path(__file__).resolve().parent.parent / "Examples" / "faulted" / "FAULTED.INIT"
    run_cem(cem, "solve", model, "--well", "1,1,1=1", "--well", "12,10,5=-1", "--out", folder)
    page = folder / "report.html"
    check("the page draws", browser.open(page), "it never became ready")
    dotted = browser.picture("pressure")
    browser.value("document.getElementById('links').click()")
    plain = browser.picture("pressure")
    check("cells with links are marked", dotted != plain, "the box changes nothing")
    browser.press("layer", "End")
    check("the layer slider changes the picture", browser.picture("pressure") != plain, "it does not")
    check_quiet(check, browser, page)


def verify_upscale(check, cem, browser, folder):
    image = Path(__file__).resolve().parent.parent / "Properties" / "Data" / "misreads" / "grains.npy"
    run_cem(cem, "upscale", image, "--out", folder)
    page = folder / "report.html"
    check("the page draws", browser.open(page), "it never became ready")
    maps = browser.value("[...document.querySelectorAll('#maps figure')].map((figure) => figure.id)")
    check("the page has the rock's maps alone", maps == ["permeability", "pressure", "speed"], maps)
    along_x = browser.picture("pressure")
    browser.press("step", "End")
    shown = browser.value("document.querySelector('#pressure figcaption').innerText")
    check("the slider goes through the axes", browser.picture("pressure") != along_x and "along z" in shown, shown)
    check_quiet(check, browser, page)


def verify_paper(check, cem, browser, folder):
    run_cem(cem, "paper", "--out", folder)
    [page] = folder.glob("*.html")
    check("the page draws", browser.open(page), "it never became ready")
    rows = browser.value("[...document.querySelectorAll('tbody')].map((body) => body.rows[0].innerText.split('\\t'))")
    check("six tables start at 512 unknowns, as the paper's do", [row[:3] for row in rows] == [["0", "512", "512"]] * 6, rows)
    check_quiet(check, browser, page)


def main(cem):
    tally = Tally()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch, Browser(Path(scratch, "profile")) as browser:
        cases = {"3D": verify_layers, "section": verify_section, "field": verify_field, "upscale": verify_upscale,
                 "paper": verify_paper}
        for name, verify in cases.items():
            tally.case(name, verify, cem, browser, Path(scratch, name))
    tally.finish()


if __name__ == "__main__":
    main(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
