"""What a real notebook shows."""

import base64
import re
from xml.etree import ElementTree

import nbclient
import nbformat

CELLS = {
    "result": "result = weylamp.xsec(['zh', 'w_pair'], sqrt_s=240, histogram='pt(3): 10 0 100'); result",
    "histogram": "result.histograms[0]",
    "scan": "weylamp.xsec('zh', sqrt_s='230:250:10')",
    "width": "weylamp.width('w+')",
    "diagrams": "weylamp.diagrams('w_pair')",
    "events": "events = weylamp.generate('zh', sqrt_s=240, events=10); events",
    "file": "weylamp.generate('zh', sqrt_s=240, events=10, output='zh.lhe')",
    # Matrix elements report before their first point, however quick they are.
    "progress": "weylamp._listener.PATIENCE = 0; weylamp.Process('zh').msq(events.momenta[:4])",
}


def is_svg(text):
    return ElementTree.fromstring(text).tag.endswith("svg")


def test_results_display_in_a_notebook():
    cells = [nbformat.v4.new_code_cell(source) for source in ["import weylamp", *CELLS.values()]]
    nbclient.execute(nbformat.v4.new_notebook(cells=cells))
    outputs = {name: cell.outputs for name, cell in zip(CELLS, cells[1:], strict=True)}
    shown = {name: own[-1].get("data") for name, own in outputs.items()}

    assert is_svg(shown["histogram"]["image/svg+xml"])
    assert is_svg(shown["diagrams"]["image/svg+xml"])
    for name in ["result", "scan"]:
        (picture,) = re.findall('base64,([^"]*)"', shown[name]["text/html"])
        assert is_svg(base64.b64decode(picture))
    assert "<td>e+ e- &gt; w+ w-</td>" in shown["result"]["text/html"]
    assert "<td>250</td>" in shown["scan"]["text/html"]
    assert "<td>w+ &gt; d~ u</td>" in shown["width"]["text/html"]
    assert "10 events with 40 particles" in shown["events"]["text/html"]
    assert "10 events; efficiency" in shown["file"]["text/html"]
    assert " % " in "".join(output.get("text", "") for output in outputs["progress"])
