"""Runs a page in headless Chromium."""

import html
import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

PROBE = """<script>
const all = (selector) => [...document.querySelectorAll(selector)];
const pixels = (canvas) => canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
const inked = (canvas) => pixels(canvas).filter((value, i) => i % 4 == 3 && value).length;
document.documentElement.textContent = JSON.stringify({errors, value: (() => { BODY })()});
</script>"""


def in_chromium(page, body):
    """What the JavaScript `body` returns once the page has run, which it must do without an error or a request."""
    program = shutil.which("chromium")
    if not program:
        pytest.skip("Chromium is not installed")
    watch = "<script>const errors = []; onerror = (message) => errors.push(message);</script>"
    text = Path(page).read_text().replace("<body>", "<body>" + watch)
    Path("probed.html").write_text(text.replace("</body>", PROBE.replace("BODY", body)))
    flags = "--headless --no-sandbox --disable-gpu --disable-background-networking --enable-logging=stderr --dump-dom"
    words = [program, *flags.split(), "--window-size=900,700", f"--user-data-dir={Path.cwd()}/profile"]
    done = subprocess.run([*words, Path("probed.html").resolve().as_uri()], capture_output=True, text=True, timeout=200)
    assert "CONSOLE" not in done.stderr, done.stderr
    answer = json.loads(html.unescape(re.search(r"\{.*\}", done.stdout, re.DOTALL)[0]))
    assert not answer["errors"]
    return answer["value"]
